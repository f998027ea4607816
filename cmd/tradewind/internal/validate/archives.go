package validate

import (
	"cmp"
	"slices"

	"tradewind/internal/fault"
	"tradewind/internal/figure"
	"tradewind/internal/format/netcdf"
	"tradewind/internal/format/runfile"
)

// The NetCDF files of the intercomparisons and the aircraft.
var (
	rf01Aircraft = archived("les/rf01_observations.nc", readAircraft)
	rf01Ensemble = archived("les/rf01_ensemble.nc", readRF01Ensemble)
	ricoProfiles = archived("les/rico_uclales_profiles.nc", readRICOProfiles)
	ricoSeries   = archived("les/rico_uclales_series.nc", readRICOSeries)
	astexRange   = archived("astex/les_range.nc", readASTEXRange)
)

// An archive is such a file, open. It keeps its first error, after which it reads as empty.
type archive struct {
	file *netcdf.File
	path string
	err  error
}

func archived(path string, read func(*archive) []peer) peerFile {
	return peerFile{path: path, optional: true, read: func(path string) ([]peer, error) {
		file, err := netcdf.Open(path)
		if err != nil {
			return nil, err
		}
		defer func() { _ = file.Close() }()
		a := &archive{file: file, path: path}
		peers := read(a)
		return peers, a.err
	}}
}

// A column names one of our variables in an archive, with its factor to SI units and its axis.
type column struct {
	ours, theirs, axis string
	scale              float64
}

// along returns the axis of a column, and its values at an index of each of its other dimensions.
func (a *archive) along(c column, index ...int) (axis, values []float64) {
	axis, axisErr := a.file.Read(c.axis)
	v, err := a.file.Var(c.theirs)
	if a.err = cmp.Or(a.err, axisErr, err); a.err != nil {
		return nil, nil
	}
	at := slices.IndexFunc(v.Dims, func(d netcdf.Dim) bool { return d.Len == len(axis) })
	if at < 0 || len(axis) == 0 || len(v.Dims) != len(index)+1 {
		a.err = fault.Inputf("%s: %s has the shape %v, which is not that of the reference data", a.path, c.theirs, v.Shape())
		return nil, nil
	}
	values, a.err = v.Slab(slices.Insert(slices.Clone(index), at, 0), slices.Insert(slices.Repeat([]int{1}, len(index)), at, len(axis)))
	return axis, figure.Scaled(values, c.scale)
}

func (a *archive) profiles(columns []column, index ...int) map[string]profile {
	profiles := make(map[string]profile)
	for _, c := range columns {
		z, values := a.along(c, index...)
		profiles[c.ours] = profile{Z: z, Values: values}
	}
	return profiles
}

func (a *archive) series(columns []column, index ...int) map[string]runfile.Series {
	series := make(map[string]runfile.Series)
	for _, c := range columns {
		time, values := a.along(c, index...)
		series[c.ours] = runfile.Series{Time: time, Values: values}
	}
	return series
}

// readAircraft takes the level legs within the boundary layer. The later rows come from the radar, or from above it.
func readAircraft(a *archive) []peer {
	const legs, value = 8, 0
	profiles := a.profiles([]column{
		{"w2", "w_mean2", "z", 1}, {"w3", "w_mean3", "z", 1}, {"thl", "thetali_mean", "z", 1}, {"qt", "qt_mean", "z", 1e-3}, {"ql", "ql_mean", "z", 1e-3},
	}, value)
	for name, p := range profiles {
		n := min(legs, len(p.Values))
		profiles[name] = profile{Z: p.Z[:n], Values: p.Values[:n]}
	}
	return []peer{{label: "aircraft", observed: true, profiles: []map[string]profile{profiles}}}
}

func readRF01Ensemble(a *archive) []peer {
	const greatest, least, lastHour = 2, 3, 4 // the file's label has the first two the other way round
	edge := func(label string, moment int) peer {
		return peer{label: label, profiles: []map[string]profile{a.profiles([]column{
			{"u", "u", "zt", 1}, {"v", "v", "zt", 1}, {"thl", "thetal", "zt", 1}, {"qt", "rt", "zt", 1e-3}, {"ql", "rl", "zt", 1e-3},
			{"w2", "w_var", "zw", 1}, {"w3", "w_skw", "zw", 1}, {"u_flux", "tot_uw", "zw", 1}, {"v_flux", "tot_vw", "zw", 1},
			{"tke_buoyancy", "boy_prd", "zt", 1}, {"tke_shear", "shr_prd", "zt", 1}, {"tke_transport", "transport", "zt", 1}, {"tke_subgrid", "dissipation", "zt", -1},
		}, moment, lastHour)}, series: a.series([]column{
			{"lwp", "lwp_bar", "time", 1e-3}, {"cloud_cover", "cfrac", "time", 1}, {"zi", "zi_bar", "time", 1},
		}, moment)}
	}
	return []peer{edge("16 LES", least), edge("", greatest)}
}

const ricoDensity = 1.17 // kg m-3 in the lowest levels; the files' rain fluxes are kinematic, whatever their label

func readRICOProfiles(a *archive) []peer {
	const first, last = 21, 24 // the records, which are means over the hour before
	columns := []column{
		{"u", "u", "zt", 1}, {"v", "v", "zt", 1}, {"thl", "thetal", "zt", 1}, {"qt", "rt", "zt", 1e-3}, {"ql", "rl", "zt", 1e-3},
		{"cloud_fraction", "cs1", "zt", 1}, {"w2", "w_var", "zm", 1}, {"w3", "w_3", "zm", 1}, {"u_flux", "tot_uw", "zm", 1}, {"v_flux", "tot_vw", "zm", 1},
		{"qr", "rr", "zt", 1e-3},
	}
	mean := a.profiles(columns, first)
	for record := first + 1; record <= last; record++ {
		for name, p := range a.profiles(columns, record) {
			if a.err == nil {
				mean[name] = mean[name].With(p, func(old, x float64) float64 { return old + (x-old)/float64(record-first+1) })
			}
		}
	}
	return []peer{{label: "UCLA-LES", profiles: []map[string]profile{mean}}}
}

func readRICOSeries(a *archive) []peer {
	return []peer{{label: "UCLA-LES", series: a.series([]column{
		{"lwp", "lwp_bar", "time", 1e-3}, {"rwp", "rwp_bar", "time", 1e-3}, {"cloud_cover", "cfrac", "time", 1},
		{"zi", "zi", "time", 1}, {"precip", "prcp0000", "time", ricoDensity},
	})}}
}

// readASTEXRange takes the file's first and last stats as the least and the greatest of the models. It has no attributes to say so.
func readASTEXRange(a *archive) []peer {
	edge := func(label string, stat int) peer {
		p := peer{label: label, series: a.series([]column{{"lwp", "lwp", "time", 1e-3}, {"zi", "zi", "time", 1}}, stat)}
		for snapshot := range 3 {
			p.profiles = append(p.profiles, a.profiles([]column{
				{"thl", "thil", "zt", 1}, {"qt", "qt", "zt", 1e-3}, {"cloud_fraction", "cld_frc", "zt", 1}, {"w2", "w_var", "zt", 1},
			}, stat, snapshot))
		}
		return p
	}
	return []peer{edge("presumed range", 0), edge("", 2)}
}
