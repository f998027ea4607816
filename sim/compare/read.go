package compare

import (
	"math"
	"path/filepath"
	"slices"
	"sort"

	"gonum.org/v1/gonum/stat"

	"tradewind/forcing"
	"tradewind/internal/fault"
	"tradewind/internal/format/netcdf"
	"tradewind/internal/numeric"
	"tradewind/internal/similarity"
	"tradewind/physics"
	"tradewind/physics/wind"
	"tradewind/physics/wind/kprofile"
	"tradewind/sim/config"
)

// files reads the records that a run's stats.nc and budget.nc both have. It keeps its first
// error, and after one it returns zeros of the right shape.
type files struct {
	stats, budget *netcdf.File
	time, z       []float64
	timeUnits     string
	err           error
}

func openFiles(dir string) (*files, error) {
	stats, err := netcdf.Open(filepath.Join(dir, "stats.nc"))
	if err != nil {
		return nil, err
	}
	budget, err := netcdf.Open(filepath.Join(dir, "budget.nc"))
	if err != nil {
		_ = stats.Close()
		return nil, err
	}
	f := &files{stats: stats, budget: budget}
	if err := f.readAxes(dir); err != nil {
		f.close()
		return nil, err
	}
	return f, nil
}

func (f *files) readAxes(dir string) (err error) {
	if f.z, err = f.stats.Read("z"); err != nil {
		return err
	}
	if f.time, err = f.stats.Read("time"); err != nil {
		return err
	}
	if v, err := f.stats.Var("time"); err == nil {
		f.timeUnits = v.Units()
	}
	other, err := f.budget.Read("time")
	if err != nil {
		return err
	}
	f.time = f.time[:min(len(f.time), len(other))]
	switch {
	case len(f.time) < 2:
		return fault.Inputf("%s: the run has not reached the end of its first output interval", dir)
	case !slices.Equal(f.time, other[:len(f.time)]):
		return fault.Inputf("%s: stats.nc and budget.nc have different times, so they are not of one run", dir)
	case !rises(f.time) || len(f.z) == 0 || !rises(f.z):
		return fault.Inputf("%s is damaged: its times or heights do not rise from zero", f.stats.Path)
	}
	return nil
}

func rises(axis []float64) bool {
	for i, x := range axis {
		if !(x >= 0 && x < 1e9) || i > 0 && x <= axis[i-1] {
			return false
		}
	}
	return true
}

func (f *files) close() { _, _ = f.stats.Close(), f.budget.Close() } // they were only read

// values returns a variable with width values a record, and NaN for its gaps.
func (f *files) values(file *netcdf.File, name string, width int) []float64 {
	want := width * len(f.time)
	values, err := file.Read(name)
	if err == nil && len(values) < want {
		err = fault.Inputf("%s: %s has %d values where %d are needed", file.Path, name, len(values), want)
	}
	if err == nil {
		return values[:want]
	}
	if f.err == nil {
		f.err = err
	}
	return make([]float64, want)
}

// complete is like values for a variable that may have gaps only in the first record.
func (f *files) complete(file *netcdf.File, name string, width int) []float64 {
	values := f.values(file, name, width)
	if i := slices.IndexFunc(values[width:], func(x float64) bool { return !numeric.Storable(x) }); i >= 0 && f.err == nil {
		f.err = fault.Inputf("%s: %s has no value at %g s", file.Path, name, f.time[1+i/width])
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
	nz := len(f.z)
	w := Winds{Bulk: f.vectors(f.budget, "_mean", 1), Profile: slices.Collect(slices.Chunk(f.vectors(f.stats, "", nz), nz))}
	below, above, share := bracket(f.z, kprofile.SurfaceHeight)
	for i, profile := range w.Profile {
		surface := profile[below] + (profile[above] - profile[below]).Times(share)
		if z0 := roughness(i); f.z[0] > kprofile.SurfaceHeight {
			surface = surface.Times(similarity.Speed(kprofile.SurfaceHeight, z0, 0) / similarity.Speed(f.z[0], z0, 0))
		}
		w.Surface = append(w.Surface, surface)
	}
	return w
}

// bracket returns the points of a rising axis on either side of x, and the share of the way to the second.
func bracket(axis []float64, x float64) (below, above int, share float64) {
	above = sort.SearchFloat64s(axis, x)
	if above == 0 || above == len(axis) || axis[above] == x {
		above = min(above, len(axis)-1)
		return above, above, 0
	}
	return above - 1, above, (x - axis[above-1]) / (axis[above] - axis[above-1])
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
	defer f.close()
	r := &run{caseText: f.stats.Attrs.Text("case"), timeUnits: f.timeUnits, time: f.time, z: f.z, latitude: f.complete(f.stats, "lat", 1), top: f.complete(f.budget, "z_int", 1), mass: f.complete(f.budget, "mass", 1)}
	for i, t := range r.time {
		r.roughness = append(r.roughness, roughness(c, forcing.Position{Time: t, Latitude: r.latitude[i]}))
	}
	r.winds = f.winds(func(i int) float64 { return r.roughness[i] })
	term := func(name string) []wind.Vector { return atRecords(f.vectors(f.budget, "_"+name, 1)) }
	r.drag, r.entrainment, r.storage = term("surface"), term("entrainment"), term("storage")
	r.we = atRecords(f.complete(f.budget, "we", 1))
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
	nz := len(f.z)
	coriolis, aloft := f.complete(f.budget, "f", 1), f.vectors(f.budget, "_above", 1)
	force, other := f.vectors(f.budget, "_large_scale", 1), f.vectors(f.budget, "_other", 1)
	pressure, lowest := f.vectors(f.budget, "_tend_pressure_gradient", nz), make([]wind.Vector, len(force))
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
	series := func(name string) []float64 { return r.smooth(atEveryRecord(f.complete(f.stats, name, 1))) }
	ustar, sensible, latent, temperature := series("ustar"), series("shf"), series("lhf"), series("air_temperature")
	rho := f.complete(f.stats, "rho", len(f.z))[len(f.z)]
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
