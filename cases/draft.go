package cases

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"tradewind/cases/internal/dephy"
	"tradewind/cases/internal/unit"
	"tradewind/forcing"
	"tradewind/sim/config"
)

// A draft is a case while its layers are applied, from the one it extends
// furthest back to the last --set.
type draft struct {
	config.Case
	untilLatitude float64
	without       []dephy.Physics
	driver        *dephy.Driver // if the first layer is a DEPHY file

	keys     []key
	given    map[string]*source  // the last layer that set each key
	readings map[string]*reading // of the keys that a table set
}

const (
	durationKey = "time.duration"
	untilKey    = "time.until_latitude"
)

func newDraft() *draft {
	d := &draft{given: map[string]*source{}, readings: map[string]*reading{}}
	// The last keys only steer loading, and leave no trace of their own in the case.
	d.keys = append(keys(&d.Case),
		key{untilKey, number{&d.untilLatitude, unit.Angle}, derived},
		key{withoutKey, missingPhysics{&d.without}, "[]"},
	)
	for _, k := range d.keys {
		if k.fallback != required && k.fallback != derived {
			_ = k.value.set(parseValue(k.fallback), &setting{k.name, &source{}, d}) // a test holds every default to its key
		}
	}
	return d
}

func (d *draft) names() []string {
	names := make([]string, len(d.keys))
	for i, k := range d.keys {
		names[i] = k.name
	}
	return names
}

// apply sets the keys of one layer.
func (d *draft) apply(from *source) error {
	found := section{}
	if err := d.collect(found, from.root, "", from); err != nil {
		return err
	}
	if has(found, durationKey) {
		if has(found, untilKey) {
			return from.errorf(untilKey, "%s cannot go with %s", untilKey, durationKey)
		}
		delete(d.given, untilKey)
	}
	for _, k := range d.keys {
		if !has(found, k.name) {
			continue
		}
		if err := k.value.set(found[k.name], &setting{k.name, from, d}); err != nil {
			name := k.name
			if inner := (partError{}); errors.As(err, &inner) {
				name += "." + inner.part
			}
			return from.errorf(name, "%s %w", name, err)
		}
		d.given[k.name] = from
	}
	return nil
}

// collect puts the values under s into found, by their dotted names.
func (d *draft) collect(found, s section, prefix string, from *source) error {
	names := d.names()
	for _, leaf := range slices.Sorted(maps.Keys(s)) {
		name := prefix + leaf
		inner, isSection := s[leaf].(section)
		isHeading := slices.ContainsFunc(names, func(known string) bool { return strings.HasPrefix(known, name+".") })
		switch {
		case has(found, name):
			return from.errorf(name, "%s is given twice", name)
		case slices.Contains(names, name):
			found[name] = s[leaf]
		case isSection && (isHeading || len(inner) > 0):
			if err := d.collect(found, inner, name+".", from); err != nil {
				return err
			}
		case leaf == "version" || leaf == "extends":
			return from.errorf(name, "%s belongs at the top of a case file, before any [heading]", leaf)
		default:
			return from.errorf(name, "unknown key %s; the nearest is %s", name, nearest(name, names))
		}
	}
	return nil
}

// override applies KEY=VALUE settings in order. Neighbours that give parts of
// one field, such as its offset and units, act together.
func (d *draft) override(settings []string) error {
	var layers []*source
	open := "" // the field whose parts the last layer holds
	for _, setting := range settings {
		name, value, ok := strings.Cut(setting, "=")
		if name, value = strings.TrimSpace(name), strings.TrimSpace(value); !ok || name == "" {
			return fmt.Errorf("--set %s: write KEY=VALUE, as in time.duration=6h", setting)
		}
		raw := parseValue(value)
		if _, isText := raw.(string); !isText && (name == "name" || name == "description") {
			raw = value
		}
		dot := strings.LastIndex(name, ".")
		owner, leaf := name[:max(dot, 0)], name[dot+1:]
		switch {
		case !slices.Contains(d.names(), owner):
			layers, open = append(layers, &source{label: "--set " + setting, root: section{name: raw}}), ""
		case owner != open:
			layers, open = append(layers, &source{label: "--set " + setting, root: section{owner: section{leaf: raw}}}), owner
		default:
			last := layers[len(layers)-1]
			last.label += " --set " + setting
			last.root[owner].(section)[leaf] = raw
		}
	}
	for _, layer := range layers {
		if err := d.apply(layer); err != nil {
			return err
		}
	}
	return nil
}

// finish fills in the defaults that depend on other keys, and checks the case.
func (d *draft) finish(label string) (*config.Case, error) {
	err := d.derive()
	if err == nil {
		err = d.Check()
	}
	if err == nil {
		err = d.checkTables()
	}
	if err == nil && d.driver != nil {
		err = d.admit()
	}
	if bad := (*config.KeyError)(nil); errors.As(err, &bad) && d.given[bad.Key] != nil {
		// A built-in case is sound, so there the fault lies in what was put on top of it.
		if from := d.given[bad.Key]; !slices.Contains(Names(), from.label) {
			return nil, from.errorf(bad.Key, "%w", err)
		}
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", label, err)
	}
	c := d.Case
	return &c, nil
}

func (d *draft) derive() error {
	if d.driver != nil {
		d.fitGrid()
	}
	d.adoptTables()
	toLatitude := d.given[untilKey] != nil
	for _, k := range d.keys {
		waived := (k.name == durationKey && toLatitude) || (strings.HasPrefix(k.name, "grid.") && len(d.Grid.Faces) > 0)
		if k.fallback == required && d.given[k.name] == nil && !waived && d.driver == nil {
			return &config.KeyError{Key: k.name, Problem: "is missing"}
		}
	}
	// Stand-ins let the check vouch for what the derived values are made from.
	trial := d.Case
	if toLatitude {
		trial.Time.Duration = time.Second
	}
	if !d.Reference.Theta.IsSet() {
		trial.Reference.Theta = forcing.Constant(300)
	}
	if err := trial.Check(); err != nil {
		return err
	}

	if !d.Reference.Theta.IsSet() {
		d.Reference.Theta = forcing.Constant(d.Initial.Thl.At(d.Track.Start(), 0))
	}
	if d.given["dynamics.damping_depth"] == nil {
		d.Dynamics.DampingDepth = d.Grid.FaceHeights()[d.Grid.Nz] / 4
	}
	if toLatitude {
		return d.travel()
	}
	return nil
}

// travel sets the duration to the first output at or past untilLatitude.
func (d *draft) travel() error {
	const patience = 100 * unit.Day
	interval := d.Output.Interval.Seconds()
	steps := math.Ceil(interval / 60)
	p := d.Track.Start()
	way := d.untilLatitude - p.Latitude
	for n := time.Duration(1); way != 0 && p.Time < patience; n++ {
		for range int(steps) {
			p = d.Track.Advance(p, interval/steps)
		}
		if (p.Latitude-d.untilLatitude)*way >= 0 {
			d.Time.Duration = n * d.Output.Interval
			return nil
		}
	}
	return &config.KeyError{Key: untilKey, Problem: fmt.Sprintf(
		"is %g, but the track from %g does not lead there within %g days; change it, or give %s",
		d.untilLatitude, d.Track.Start().Latitude, patience/unit.Day, durationKey)}
}
