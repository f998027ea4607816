package cases

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"tradewind/internal/format/setting"
	"tradewind/sim/config"
)

const tracersKey = "tracers"

// declareTracers adds the tracers that a layer names and removes those that it
// sets to "none", so that the rest of the layer finds its keys.
func (d *draft) declareTracers(from *source) error {
	for _, key := range slices.Sorted(maps.Keys(from.root)) {
		var err error
		rest, dotted := strings.CutPrefix(key, tracersKey+".") // as --set gives it
		switch name, _, inside := strings.Cut(rest, "."); {
		case key == tracersKey:
			err = d.declareAll(from)
		case dotted && inside:
			d.addTracer(name, from)
		case dotted:
			err = d.declare(name, from.root, key, from)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (d *draft) declareAll(from *source) error {
	raw := from.root[tracersKey]
	tables, isSection := raw.(section)
	if !isSection && !isNone(raw) {
		return from.errorf(tracersKey, "%s %w", tracersKey, wrongType(`tables such as [tracers.smoke], or "none"`, raw))
	}
	for !isSection && len(d.Tracers) > 0 {
		d.removeTracer(len(d.Tracers) - 1)
	}
	for _, name := range slices.Sorted(maps.Keys(tables)) {
		if err := d.declare(name, tables, name, from); err != nil {
			return err
		}
	}
	if len(tables) == 0 {
		delete(from.root, tracersKey)
	}
	return nil
}

// declare acts on s[leaf], which is all that the layer says of a tracer. A removal leaves nothing there.
func (d *draft) declare(name string, s section, leaf string, from *source) error {
	if _, isSection := s[leaf].(section); isSection {
		d.addTracer(name, from)
		return nil
	}
	if key := tracersKey + "." + name; !isNone(s[leaf]) {
		return from.errorf(key, "%s %w", key, wrongType(`a table with initial, surface_flux or lifetime, or "none"`, s[leaf]))
	}
	delete(s, leaf)
	if i, found := d.findTracer(name); found {
		d.removeTracer(i)
	} else {
		d.Notes = append(d.Notes, fmt.Sprintf("The case has no tracer %s to remove.", name))
	}
	return nil
}

func (d *draft) findTracer(name string) (int, bool) {
	return slices.BinarySearchFunc(d.Tracers, name, func(t config.Tracer, name string) int { return strings.Compare(t.Name, name) })
}

func (d *draft) addTracer(name string, from *source) {
	if i, found := d.findTracer(name); !found {
		d.Tracers = slices.Insert(d.Tracers, i, config.Tracer{Name: name})
		d.given[tracersKey+"."+name], d.given[tracersKey] = from, from
	}
}

func (d *draft) removeTracer(i int) {
	for _, name := range tracerKeys(d.Tracers[i].Name) {
		delete(d.given, name)
		delete(d.readings, name)
	}
	if d.Tracers = slices.Delete(d.Tracers, i, i+1); len(d.Tracers) == 0 {
		d.Tracers = nil
	}
}

// tracerKeys returns the keys that a tracer of this name has.
func tracerKeys(name string) (names []string) {
	c := config.Case{Tracers: []config.Tracer{{Name: name}}}
	for _, k := range c.Keys() {
		if k.Table != "" {
			names = append(names, k.Name)
		}
	}
	return names
}

// namesNear returns the keys that name may be or be meant for: those of the
// case, and those of the tracer that it seems to speak of.
func (d *draft) namesNear(name string) []string {
	path := append(strings.Split(name, "."), "NAME")
	if len(path[0]) > 2*len(tracersKey) || editDistance(strings.ToLower(path[0]), tracersKey) > 1 {
		return d.names()
	}
	return append(d.names(), tracerKeys(path[1])...)
}

func isNone(raw node) bool {
	s, _ := raw.(string)
	return strings.EqualFold(s, setting.None)
}
