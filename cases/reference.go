package cases

import (
	"tradewind/forcing"
	"tradewind/internal/format/setting/unit"
	"tradewind/physics"
	"tradewind/sim/config"
)

// initialVirtual returns θv of the initial state on the case's levels, in hydrostatic balance with itself.
func initialVirtual(c *config.Case) forcing.Field {
	var z, values []float64
	faces, pressure := c.Grid.FaceHeights(), c.Reference.SurfacePressure
	thv := c.Initial.Thl.At(c.Track.Start(), 0)
	for k, top := range faces[1:] {
		dz := top - faces[k]
		level := physics.BaseState{Theta: thv, SurfacePressure: pressure}
		if !(level.Exner(dz) > 0.05) {
			break // Check refuses a lid where there is no air
		}
		for range 2 {
			p := level.Pressure(dz / 2)
			thl, qt := initialAir(c, top-dz/2, p)
			t, ql := physics.Adjust(thl, qt, p)
			level.Theta = physics.Virtual(t, qt-ql, ql) / physics.Exner(p)
		}
		thv, pressure = unit.Round(level.Theta, 6), level.Pressure(dz)
		// A level between two of its own value adds nothing.
		if n := len(z); n > 1 && values[n-1] == thv && values[n-2] == thv {
			z, values = z[:n-1], values[:n-1]
		}
		z, values = append(z, unit.Round(top-dz/2, 8)), append(values, thv)
	}
	if len(z) == 0 {
		return forcing.Constant(thv)
	}
	return forcing.Field{Z: z, Values: [][]float64{values}}
}

// initialAir returns θl and qt at time 0 at height z and pressure p.
func initialAir(c *config.Case, z, p float64) (thl, qt float64) {
	start, r := c.Track.Start(), &c.Relaxation
	thl, qt = c.Initial.Thl.At(start, z), c.Initial.Qt.At(start, z)
	if c.Initial.Top == 0 || z < c.Initial.Top {
		return thl, qt
	}
	switch thl = r.Thl.At(start, z); {
	case r.RH.IsSet():
		qt = physics.SpecificHumidity(r.RH.At(start, z)*physics.SaturationPressure(thl*physics.Exner(p)), p)
	case r.Qt.IsSet():
		qt = r.Qt.At(start, z)
	}
	return thl, qt
}
