package windfield

import (
	"math"
	"slices"
	"time"

	"tradewind/internal/fault"
	"tradewind/internal/format/gridded"
	"tradewind/internal/numeric"
	"tradewind/physics/wind"
	"tradewind/physics/wind/friction"
)

// Grouping says which samples enter each regression.
type Grouping string

// The groupings, with the figures of Chiang and Zebiak (2000) that use them.
const (
	ByLatitude Grouping = "latitude" // all longitudes and months (Fig. 4)
	ByMonth    Grouping = "month"    // all longitudes, for each latitude and month (Figs. 1 and 2)
	ByPoint    Grouping = "point"    // all months, at each point (Fig. 13)
	ByRegion   Grouping = "region"   // everything at once, as Deser (1993)
)

// FrictionOptions set the regression.
type FrictionOptions struct {
	By             Grouping
	MinCorrelation float64 // a coefficient whose correlation is smaller in magnitude is masked
	Advection      bool    // count -(W·∇)W among the forces
	Offsets        bool    // do not hold the line to the origin
	Pooled         bool    // take each month as a sample, not the season's mean; ByMonth and ByPoint always do
	Model          friction.Model
}

// Estimate is one regression.
type Estimate struct {
	Latitude, Longitude float64    // NaN unless the grouping is by them
	Month               time.Month // 0 unless the grouping is by month
	Samples             int
	U, V                wind.Line // α is the slope, s-1
	MaskedU, MaskedV    bool      // the correlation is too weak for α to mean much
	Thickness           float64   // of the layer that has α_v, Pa; NaN if none has, or α_v is masked
}

// Friction holds the estimates, in the order of a map on Axes.
type Friction struct {
	Source
	FrictionOptions
	Axes      []gridded.Axis
	Estimates []Estimate
	Notes     []string
}

// RegressFriction estimates linear friction coefficients from the surface wind and pressure.
func RegressFriction(source Source, options FrictionOptions) (*Friction, error) {
	data, err := source.read(gridded.U, gridded.V, gridded.Pressure)
	if err != nil {
		return nil, err
	}
	grid, index := data.crop(source.Region)
	months := data.quantities[0].Months
	f := &Friction{Source: source, FrictionOptions: options, Notes: data.notes}
	maps, err := f.sampleMaps(data, index)
	if err != nil {
		return nil, err
	}
	nx, none := len(grid.Longitude), math.NaN()
	rows := func(month time.Month, maps [][]wind.Sample) {
		for j, latitude := range grid.Latitude {
			f.add(Estimate{Latitude: latitude, Longitude: none, Month: month}, maps, j*nx, (j+1)*nx)
		}
	}
	switch options.By {
	case ByRegion:
		f.add(Estimate{Latitude: none, Longitude: none}, maps, 0, grid.Len())
	case ByLatitude:
		f.Axes = axes(grid)[:1]
		rows(0, maps)
	case ByMonth:
		f.Axes = []gridded.Axis{{Name: "month", Units: "1"}, gridded.Latitudes(grid.Latitude)}
		for _, month := range slices.Sorted(slices.Values(months)) {
			f.Axes[0].Values = append(f.Axes[0].Values, float64(month))
			rows(month, maps[slices.Index(months, month):][:1])
		}
	case ByPoint:
		f.Axes = axes(grid)
		for p := range grid.Len() {
			latitude, longitude := grid.Position(p)
			f.add(Estimate{Latitude: latitude, Longitude: longitude}, maps, p, p+1)
		}
	default:
		return nil, fault.Inputf("cannot group by %q: give latitude, month, point or region", options.By)
	}
	if !slices.ContainsFunc(f.Estimates, func(e Estimate) bool { return e.Samples >= fewestSamples }) {
		return nil, fault.Inputf("no regression by %s in %s has %d samples with a wind and a pressure gradient", options.By, source.Region, fewestSamples)
	}
	return f, nil
}

const fewestSamples = 3

// sampleMaps returns the region's samples for each month, or for the season's mean.
func (f *Friction) sampleMaps(data *surface, index []int) ([][]wind.Sample, error) {
	u, v, pressure := data.quantities[0], data.quantities[1], data.quantities[2]
	prepare := func(u, v, pressure gridded.Field) []wind.Sample {
		samples := data.samples(u, v, pressure)
		if f.Advection {
			east, north := wind.Components(windsOf(samples))
			du, dv := data.Gradient(east), data.Gradient(north)
			for p, s := range samples {
				samples[p].Pressure -= wind.UV(s.Wind.Dot(du[p]), s.Wind.Dot(dv[p]))
			}
		}
		return numeric.Pick(samples, index)
	}
	if !f.Pooled && f.By != ByMonth && f.By != ByPoint {
		return [][]wind.Sample{prepare(u.Mean(), v.Mean(), pressure.Mean())}, nil
	}
	if u.Months == nil || !slices.Equal(u.Months, v.Months) || !slices.Equal(u.Months, pressure.Months) {
		return nil, fault.Inputf("this regression needs the same months of each variable, but %s has [%s], %s [%s] and %s [%s]",
			u.Name, u.Months, v.Name, v.Months, pressure.Name, pressure.Months)
	}
	var maps [][]wind.Sample
	for m := range u.Months {
		month := func(c *gridded.Climatology) gridded.Field { return gridded.Field{Grid: c.Grid, Values: c.Means[m]} }
		maps = append(maps, prepare(month(u), month(v), month(pressure)))
	}
	return maps, nil
}

// add regresses over the points from and up to to of every map.
func (f *Friction) add(e Estimate, maps [][]wind.Sample, from, to int) {
	var samples []wind.Sample
	for _, m := range maps {
		samples = append(samples, m[from:to]...)
	}
	samples = slices.DeleteFunc(samples, func(s wind.Sample) bool { return !complete(s) })
	none := math.NaN()
	e.Samples, e.Thickness = len(samples), none
	e.U = wind.Line{Slope: none, Offset: none, Correlation: none}
	e.V = e.U
	switch {
	case len(samples) < fewestSamples:
	case f.Offsets:
		e.U, e.V = friction.RegressWithOffsets(samples)
	default:
		e.U, e.V = friction.Regress(samples)
	}
	weak := func(l wind.Line) bool { return f.MinCorrelation > 0 && !(math.Abs(l.Correlation) >= f.MinCorrelation) }
	e.MaskedU, e.MaskedV = weak(e.U), weak(e.V)
	if thickness, err := f.Model.Thickness(e.V.Slope); err == nil && !e.MaskedV {
		e.Thickness = thickness
	}
	f.Estimates = append(f.Estimates, e)
}

func unless(masked bool, x float64) float64 {
	if masked {
		return math.NaN()
	}
	return x
}

// Write stores the estimates as NetCDF, with gaps for the masked ones.
func (f *Friction) Write(path string) error {
	var maps []gridded.Map
	add := func(name, units, long string, of func(Estimate) float64) {
		m := gridded.Map{Name: name, Units: units, LongName: long}
		for _, e := range f.Estimates {
			m.Values = append(m.Values, of(e))
		}
		maps = append(maps, m)
	}
	add("alpha_u", "s-1", "zonal friction coefficient", func(e Estimate) float64 { return unless(e.MaskedU, e.U.Slope) })
	add("alpha_v", "s-1", "meridional friction coefficient", func(e Estimate) float64 { return unless(e.MaskedV, e.V.Slope) })
	add("r_u", "1", "correlation of the zonal regression", func(e Estimate) float64 { return e.U.Correlation })
	add("r_v", "1", "correlation of the meridional regression", func(e Estimate) float64 { return e.V.Correlation })
	add("thickness", "Pa", "depth of the two-mode layer that has alpha_v", func(e Estimate) float64 { return e.Thickness })
	add("samples", "1", "number of samples", func(e Estimate) float64 { return float64(e.Samples) })
	if f.Offsets {
		add("offset_u", "m s-1", "zonal wind at which friction vanishes", func(e Estimate) float64 { return unless(e.MaskedU, e.U.Offset) })
		add("offset_v", "m s-1", "meridional wind at which friction vanishes", func(e Estimate) float64 { return unless(e.MaskedV, e.V.Offset) })
	}
	return gridded.Write(path, "Linear friction coefficients for "+f.Season.String(), f.Axes, maps)
}
