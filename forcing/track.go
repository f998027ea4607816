package forcing

import (
	"math"
	"sort"

	"tradewind/physics"
)

// Track carries the column. It either follows Latitude and Longitude as fields
// of time, or starts at Latitude and moves north at Speed.
type Track struct {
	Latitude  Field // degrees north
	Longitude Field // degrees east; it goes the shorter way from one point to the next
	Speed     Field // northward, m s-1, by latitude or time; unset for a column that follows Latitude
}

// Start returns the position at time 0.
func (t Track) Start() Position {
	return Position{Latitude: t.Latitude.At(Position{}, 0), Longitude: t.longitude(Position{})}
}

// Advance returns the position dt seconds after p, by the midpoint rule.
func (t Track) Advance(p Position, dt float64) Position {
	next := Position{Time: p.Time + dt}
	if t.Speed.IsSet() {
		const degreesPerMetre = 180 / (math.Pi * physics.EarthRadius)
		half := Position{Time: p.Time + dt/2, Latitude: p.Latitude + dt/2*degreesPerMetre*t.Speed.At(p, 0)}
		next.Latitude = p.Latitude + dt*degreesPerMetre*t.Speed.At(half, 0)
	} else {
		next.Latitude = t.Latitude.At(next, 0)
	}
	next.Longitude = t.longitude(next)
	return next
}

func (t Track) longitude(p Position) float64 {
	f := t.Longitude
	if i := sort.SearchFloat64s(f.Time, p.Time); i > 0 && i < len(f.Time) {
		if from, to := f.Values[i-1][0], f.Values[i][0]; math.Abs(to-from) > 180 {
			f = Field{Time: f.Time[i-1 : i+1], Values: [][]float64{{from}, {from + math.Remainder(to-from, 360)}}}
		}
	}
	return f.At(p, 0)
}
