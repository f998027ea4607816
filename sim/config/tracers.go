package config

import (
	"math"
	"strings"
	"time"

	"tradewind/forcing"
)

// Tracer is a passive scalar, in units of the user's choice.
type Tracer struct {
	Name        string
	Initial     forcing.Field // by height; unset for 0
	SurfaceFlux forcing.Field // upward, by time or latitude, in the tracer's units times m s-1
	Lifetime    time.Duration // e-folding time of its decay; 0 for none
}

const (
	maxTracers = 64
	// A NetCDF name has up to 256 bytes. The output adds a prefix, and may add a suffix of 25.
	maxTracerName = 256 - len("tracer_") - 25
	// A tracer is carried as float32, whose range must also hold its fluxes and years of its source.
	leastTracer, mostTracer = 1e-20, 1e15
)

func (k *checker) tracers() {
	if k.require(len(k.Tracers) <= maxTracers, "tracers", "has %d tables, but a case may have at most %d tracers", len(k.Tracers), maxTracers); k.err != nil {
		return
	}
	for i, t := range k.Tracers {
		key := "tracers." + t.Name
		k.tracerName(key, t.Name)
		if i > 0 {
			before := k.Tracers[i-1].Name
			k.require(before != t.Name, key, "is given twice")
			k.require(before < t.Name, key, "follows %s, but the tracers must be sorted by name", before)
		}
		k.tracerField(key+".initial", t.Initial, byHeight)
		k.tracerField(key+".surface_flux", t.SurfaceFlux, alongTrack)
		k.require(t.Lifetime >= 0, key+".lifetime", "is %g s, but must be positive, or 0 for no decay", t.Lifetime.Seconds())
	}
}

// tracerName holds a name to what both a NetCDF name and a bare TOML key may have.
func (k *checker) tracerName(key, name string) {
	const allowed = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_-"
	k.require(name != "", "tracers", "has a table without a name")
	for _, r := range name {
		k.require(strings.ContainsRune(allowed, r), key,
			"has %q in its name, which becomes that of a NetCDF variable: use only A to Z, a to z, digits, _ and -", r)
	}
	for _, ending := range []string{"_tend", "_spread"} {
		k.require(!strings.HasSuffix(name, ending), key, "ends in %s, which the output uses for other variables: choose another name", ending)
	}
	k.require(len(name) <= maxTracerName, key, "has a name of %d characters, but NetCDF leaves room for only %d", len(name), maxTracerName)
}

func (k *checker) tracerField(key string, f forcing.Field, along axes) {
	k.field(key, f, along, -mostTracer, mostTracer, "")
	largest := 0.0
	for _, row := range f.Values {
		for _, x := range row {
			largest = max(largest, math.Abs(x))
		}
	}
	k.require(largest == 0 || largest >= leastTracer, key,
		"is at most %g in size, too small for single precision; give it in a unit that makes it %g or more", largest, leastTracer)
}
