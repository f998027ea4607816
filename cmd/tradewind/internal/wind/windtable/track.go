package windtable

import (
	"math"
	"slices"

	"tradewind/internal/format/table"
	"tradewind/physics"
	"tradewind/physics/wind"
	"tradewind/physics/wind/bulk"
)

// Station is the forcing and the layer at one time of a track.
type Station struct {
	Time, Latitude float64 // s, degrees north
	Forcing        wind.Forcing
	Layer          bulk.MixedLayer
}

// Track is a list of stations in order of time.
type Track []Station

var (
	aloftU      = table.U.Named("u_aloft", "u_above", "u_top", "ut").Require()
	aloftV      = table.V.Named("v_aloft", "v_above", "v_top", "vt").Require()
	forceU      = table.UTendency.Named("force_u", "u_pressure_gradient", "pressure_u").Require()
	forceV      = table.VTendency.Named("force_v", "v_pressure_gradient", "pressure_v").Require()
	depth       = table.Height.Named("depth", "h", "zi", "z_int").Within(10, 2e4)
	entrainment = table.W.Named("we", "entrainment").Within(0, 0.3)
)

// ReadTrack reads a track. The layer gives the drag, and the depth and entrainment if the
// table has none. The notes say what was left out.
func ReadTrack(path string, layer bulk.MixedLayer) (track Track, notes []string, err error) {
	columns := []table.Column{table.Latitude.Require(), aloftU, aloftV, forceU, forceV}
	all, err := table.Read(path, append(columns, table.Time.Require(), depth, entrainment)...)
	if err != nil {
		return nil, nil, err
	}
	for _, optional := range []table.Column{depth, entrainment} {
		if all.Has(optional) {
			columns = append(columns, optional)
		}
	}
	t, err := all.Along(table.Time, columns...)
	if err != nil {
		return nil, nil, err
	}
	track = make(Track, t.Len())
	for i := range track {
		at := func(c table.Column) float64 { return t.Values(c)[i] }
		if t.Has(depth) {
			layer.Depth = at(depth)
		}
		if t.Has(entrainment) {
			layer.Entrainment = at(entrainment)
		}
		track[i] = Station{at(table.Time), at(table.Latitude), wind.Forcing{
			Coriolis: physics.Coriolis(at(table.Latitude)), Pressure: wind.UV(at(forceU), at(forceV)), Aloft: wind.UV(at(aloftU), at(aloftV)),
		}, layer}
		if track[i].Time-track[0].Time > 4e8 {
			return nil, nil, t.Errorf(i, "the track lasts over ten years; check the unit of time")
		}
	}
	return track, slices.Concat(all.Notes, gapNotes(all.Len(), t.Len()), table.UnusedNote(path, all.Unused(append(columns, table.Time)...))), nil
}

// Point is the mixed layer's wind at a station.
type Point struct {
	Time     float64     `json:"time"`
	Latitude float64     `json:"latitude"`
	Steady   wind.Vector `json:"mlm"`
	Unsteady wind.Vector `json:"mlm_storage"`
}

// Follow runs the mixed layer along the track, from the given wind or, if
// that is nil, from the steady one. Everything is linear between stations.
func (t Track) Follow(start *wind.Vector) []Point {
	const longestStep = 300 // s
	w := t[0].Layer.Wind(t[0].Forcing)
	if start != nil {
		w = *start
	}
	var points []Point
	for i, s := range t {
		before := t[max(i-1, 0)]
		steps := math.Ceil((s.Time - before.Time) / longestStep)
		for step := range int(steps) {
			forcing, layer := before.toward(s, (float64(step)+0.5)/steps)
			w = layer.Advance(forcing, w, (s.Time-before.Time)/steps)
		}
		points = append(points, Point{s.Time, s.Latitude, s.Layer.Wind(s.Forcing), w})
	}
	return points
}

func (s Station) toward(next Station, share float64) (wind.Forcing, bulk.MixedLayer) {
	s.Forcing.Coriolis = physics.Coriolis(s.Latitude + share*(next.Latitude-s.Latitude))
	s.Forcing.Pressure += (next.Forcing.Pressure - s.Forcing.Pressure).Times(share)
	s.Forcing.Aloft += (next.Forcing.Aloft - s.Forcing.Aloft).Times(share)
	s.Layer.Depth += share * (next.Layer.Depth - s.Layer.Depth)
	s.Layer.Entrainment += share * (next.Layer.Entrainment - s.Layer.Entrainment)
	return s.Forcing, s.Layer
}
