package validate

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"tradewind/cases"
	"tradewind/sim/config"
)

// The endings of runs' names, for built-in cases with other settings.
const (
	columnSuffix   = "_column"
	noRain         = "_norain"
	noSettling     = "_nosettling"
	clean          = "_n25"
	polluted       = "_n200"
	thinLevels     = "_dz5"
	atRest         = "_rest"
	fifthOrder     = "_fifth"
	weakMixing     = "_cs12"
	strongMixing   = "_cs22"
	fewParticles   = "_na30"
	manyParticles  = "_na300"
	cleanSea       = "_spray100"
	pollutedSea    = "_spray300"
	aitken         = "_aitken"
	quadrupled     = "_4xCO2"
	accelerated    = "_accelerated"
	specifiedWidth = "_128"
	small          = "_small"
	freeInversion  = "_free"
)

var variants = map[string][]string{
	columnSuffix:   {"model=column"},
	noRain:         {"microphysics.rain=false"},
	noSettling:     {"microphysics.settling=false"},
	clean:          {"microphysics.droplets=25"},
	polluted:       {"microphysics.droplets=200"},
	thinLevels:     {"grid.dz=5", "grid.nz=300"},
	atRest:         {"dynamics.moving_frame=false"},
	fifthOrder:     {"dynamics.advection=fifth-order"},
	weakMixing:     {"dynamics.smagorinsky=0.12"},
	strongMixing:   {"dynamics.smagorinsky=0.22"},
	fewParticles:   {"aerosol.number=30"},
	manyParticles:  {"aerosol.number=300"},
	cleanSea:       {"aerosol.number=100", "aerosol.source=sea-spray", "time.duration=12h"},
	pollutedSea:    {"aerosol.number=300", "aerosol.source=sea-spray", "time.duration=12h"},
	aitken:         {"aerosol.modes.aitken={number = 280, radius = 22e-9, width = 1.4}"}, // the mean 330 a cm3 of the Azores (Zheng et al. 2018)
	quadrupled:     {"radiation.co2=1600"},
	accelerated:    {"time.acceleration=4"},
	specifiedWidth: {"grid.nx=128", "grid.ny=128"},
	small:          {"grid.nx=16", "grid.ny=16", "time.courant=0.9"},
	freeInversion:  nil,
}

// A member is one seed of a run, counted from 0 for the case's own.
type member struct {
	run  string
	seed int
}

// variantsOf parts the name of a run into that of its case and the settings of its endings.
func variantsOf(run string) (name string, set []string) {
	for ending, own := range variants {
		if stem, ok := strings.CutSuffix(run, ending); ok {
			name, set = variantsOf(stem)
			return name, slices.Concat(set, own)
		}
	}
	return run, nil
}

// isHeld reports whether a run's inversion is held near the observed one.
func isHeld(run string) bool {
	return strings.HasPrefix(run, magic) && !strings.Contains(run, freeInversion)
}

// load returns the member's case, with the user's settings under those of its variant.
func (m member) load(o Options) (*config.Case, error) {
	base, own := variantsOf(m.run)
	from := campaignOf(base)
	set := slices.Concat(from.set, o.Set, own)
	if m.run == magicLegs[0]+freeInversion {
		set = slices.Insert(set, 0, "grid.nz=154") // 5 km, since its cumulus can overshoot to 3.7 km
	}
	if groups := statisticsOf[m.run]; groups != nil {
		set = slices.Insert(set, 0, "output.statistics="+strings.Join(groups, ","))
	}
	if from.driver != "" {
		base = filepath.Join(o.Reference, from.driver)
	}
	c, err := cases.Load(base, set...)
	if err == nil && isHeld(m.run) {
		var hold string
		if hold, err = heldInversion(filepath.Join(o.Reference, from.observations), c.Time.Start); err == nil {
			c, err = cases.Load(base, slices.Insert(set, 0, hold)...)
		}
	}
	if err != nil {
		return nil, err
	}
	if c.Name, c.Seed = m.run, c.Seed+int64(m.seed); m.seed > 0 {
		c.Name = fmt.Sprintf("%s_seed=%d", m.run, c.Seed)
	}
	return c, nil
}
