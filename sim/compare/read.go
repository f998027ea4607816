package compare

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/stat"

	"tradewind/forcing"
	"tradewind/internal/fault"
	"tradewind/internal/format/netcdf"
	"tradewind/internal/format/runfile"
	"tradewind/internal/numeric"
	"tradewind/physics"
	"tradewind/physics/wind"
	"tradewind/physics/wind/kprofile"
	"tradewind/physics/wind/similarity"
	"tradewind/sim/config"
)

// files is a run that is being read. It keeps its first error, and after one it returns zeros of the right shape.
type files struct {
	*runfile.Files
	err error
}

func openFiles(dir string) (*files, error) {
	f, err := runfile.Open(dir)
	if err != nil {
		return nil, err
	}
	if len(f.Time) < 2 {
		f.Close()
		return nil, fault.Inputf("%s: the run has not reached the end of its first output interval", dir)
	}
	return &files{Files: f}, nil
}

func (f *files) values(file *netcdf.File, name string, width int) []float64 {
	values, err := f.Values(file, name, width)
	if err != nil {
		f.err = cmp.Or(f.err, err)
		return make([]float64, width*len(f.Time))
	}
	return values
}

func units(file *netcdf.File, name string) string {
	if v, err := file.Var(name); err == nil {
		return v.Units()
	}
	return ""
}

// complete is like values for a variable that may have gaps only in the first record.
func (f *files) complete(file *netcdf.File, name string, width int) []float64 {
	values := f.values(file, name, width)
	if i := slices.IndexFunc(values[width:], func(x float64) bool { return !numeric.Storable(x) }); i >= 0 && f.err == nil {
		f.err = fault.Inputf("%s: %s has no value at %g s", file.Path, name, f.Time[1+i/width])
	}
	return values
}

func (f *files) vectors(file *netcdf.File, suffix string, width int) []wind.Vector {
	return join(f.complete(file, "u"+suffix, width), f.complete(file, "v"+suffix, width))
}

func join(u, v []float64) []wind.Vector {
	vectors := make([]wind.Vector, len(u))
	for i := range vectors {
		vectors[i] = wind.UV(u[i], v[i])
	}
	return vectors
}

// winds returns the run's winds. Below its lowest level the wind follows the neutral logarithmic law.
func (f *files) winds(roughness func(record int) float64) Winds {
	nz := len(f.Z)
	w := Winds{Bulk: f.vectors(f.Budget, "_mean", 1), Profile: slices.Collect(slices.Chunk(f.vectors(f.Stats, "", nz), nz))}
	below, above, share := numeric.Bracket(f.Z, kprofile.SurfaceHeight)
	for i, profile := range w.Profile {
		surface := profile[below] + (profile[above] - profile[below]).Times(share)
		if z0 := roughness(i); f.Z[0] > kprofile.SurfaceHeight {
			surface = surface.Times(similarity.Speed(kprofile.SurfaceHeight, z0, 0) / similarity.Speed(f.Z[0], z0, 0))
		}
		w.Surface = append(w.Surface, surface)
	}
	return w
}

// run is what the models need of a run. Every series is at the records' times, except intervals.
type run struct {
	caseText                     string
	timeUnits                    string
	time, latitude, z, top, mass []float64
	winds                        Winds
	forcing                      []wind.Forcing
	intervals                    []wind.Forcing // means over the interval that ends at each record
	lowestForce                  []wind.Vector  // the pressure force at the lowest level
	drag, entrainment, storage   []wind.Vector  // terms of the budget, m s-2
	we, roughness                []float64
	inverseObukhov               []float64
}

func readRun(dir string, c *config.Case) (*run, error) {
	f, err := openFiles(dir)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	r := &run{caseText: f.Stats.Attrs.Text("case"), timeUnits: units(f.Stats, "time"), time: f.Time, z: f.Z, latitude: f.complete(f.Stats, "lat", 1), top: f.complete(f.Budget, "z_int", 1), mass: f.complete(f.Budget, "mass", 1)}
	for i, t := range r.time {
		r.roughness = append(r.roughness, roughness(c, forcing.Position{Time: t, Latitude: r.latitude[i]}))
	}
	r.winds = f.winds(func(i int) float64 { return r.roughness[i] })
	term := func(name string) []wind.Vector { return atRecords(f.vectors(f.Budget, "_"+name, 1)) }
	r.drag, r.entrainment, r.storage = term("surface"), term("entrainment"), term("storage")
	r.we = atRecords(f.complete(f.Budget, "we", 1))
	r.readForcing(f)
	r.readStability(f)
	return r, f.err
}

// roughness returns the case's z0, or that which Stevens et al. (2002) take for the sea.
func roughness(c *config.Case, p forcing.Position) float64 {
	if z0 := c.Surface.Z0.At(p, 0); c.Surface.Scheme == config.MoninObukhov && z0 > 0 {
		return z0
	}
	return kprofile.Standard().Roughness
}

// readForcing counts advection and relaxation with the pressure force, since all are imposed from outside.
func (r *run) readForcing(f *files) {
	nz := len(f.Z)
	coriolis, aloft := f.complete(f.Budget, "f", 1), f.vectors(f.Budget, "_above", 1)
	force, other := f.vectors(f.Budget, "_large_scale", 1), f.vectors(f.Budget, "_other", 1)
	pressure, lowest := f.vectors(f.Budget, "_tend_pressure_gradient", nz), make([]wind.Vector, len(force))
	for i := range force {
		force[i] += other[i]
		lowest[i] = pressure[i*nz]
		r.intervals = append(r.intervals, wind.Forcing{Coriolis: coriolis[i], Pressure: force[i], Aloft: aloft[i]})
	}
	coriolis, force, aloft, r.lowestForce = atRecords(coriolis), atRecords(force), atRecords(aloft), atRecords(lowest)
	for i := range force {
		r.forcing = append(r.forcing, wind.Forcing{Coriolis: coriolis[i], Pressure: force[i], Aloft: aloft[i]})
	}
}

// readStability finds 1/L from the surface fluxes, with |L| at least 1 m.
func (r *run) readStability(f *files) {
	series := func(name string) []float64 { return r.smooth(atEveryRecord(f.complete(f.Stats, name, 1))) }
	ustar, sensible, latent, temperature := series("ustar"), series("shf"), series("lhf"), series("air_temperature")
	rho := f.complete(f.Stats, "rho", len(f.Z))[len(f.Z)]
	for i, u := range ustar {
		buoyancy := physics.Gravity / rho * (sensible[i]/(physics.Cp*temperature[i]) + (1/physics.Epsilon-1)*latent[i]/physics.Lv)
		r.inverseObukhov = append(r.inverseObukhov, min(max(-physics.Karman*buoyancy/math.Pow(max(u, 1e-3), 3), -1), 1))
	}
}

// atEveryRecord gives the first record, which comes before any step, the value of the second.
func atEveryRecord(values []float64) []float64 {
	values[0] = values[1]
	return values
}

// atRecords moves means over the intervals to the records between them.
func atRecords[T float64 | wind.Vector](means []T) []T {
	values := make([]T, len(means))
	for i := range values {
		values[i] = (means[max(i, 1)] + means[min(i+1, len(means)-1)]) / 2
	}
	return values
}

// smooth is the two-hour running mean of de Szoeke and Bretherton (2004), against the noise of sampling.
func (r *run) smooth(values []float64) []float64 {
	const halfWidth = 3600.001 // s
	smooth := make([]float64, len(values))
	for i, t := range r.time {
		smooth[i] = stat.Mean(values[sort.SearchFloat64s(r.time, t-halfWidth):sort.SearchFloat64s(r.time, t+halfWidth)], nil)
	}
	return smooth
}
