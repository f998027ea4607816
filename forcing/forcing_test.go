package forcing_test

import (
	"fmt"
	"math"
	"testing"

	"tradewind/forcing"
	"tradewind/physics"
)

func ExampleField() {
	cooling := forcing.Field{
		Latitude: []float64{-8, 0},
		Z:        []float64{0, 1500},
		Values:   [][]float64{{-0.6, 0}, {0, 0}},
	}
	fmt.Printf("%.2f\n", cooling.At(forcing.Position{Latitude: -4}, 750))
	// Output: -0.15
}

func TestFieldJumpsAndHoldsItsEnds(t *testing.T) {
	f := forcing.Field{Z: []float64{100, 200, 200, 300}, Values: [][]float64{{1, 2, 10, 20}}}
	for z, want := range map[float64]float64{0: 1, 150: 1.5, 200: 2, 250: 15, 999: 20} {
		if got := f.At(forcing.Position{}, z); got != want {
			t.Errorf("at %g m: %g, want %g", z, got, want)
		}
	}
}

// A speed that grows in proportion to the latitude makes the latitude grow exponentially.
func TestTrackFollowsItsSpeed(t *testing.T) {
	track := forcing.Track{
		Latitude: forcing.Constant(1),
		Speed:    forcing.Field{Latitude: []float64{0, 10}, Values: [][]float64{{0}, {10}}},
	}
	p := track.Start()
	for range 1000 {
		p = track.Advance(p, 100)
	}
	if want := math.Exp(p.Time * 180 / (math.Pi * physics.EarthRadius)); math.Abs(p.Latitude-want) > 1e-6 {
		t.Errorf("latitude %.8f, want %.8f", p.Latitude, want)
	}
}

func TestLongitudeGoesTheShorterWay(t *testing.T) {
	track := forcing.Track{Longitude: forcing.Field{Time: []float64{-10, 10, 30}, Values: [][]float64{{359}, {3}, {5}}}}
	if start, later := track.Start(), track.Advance(forcing.Position{}, 20); start.Longitude != 361 || later.Longitude != 4 {
		t.Errorf("the longitudes are %g and %g", start.Longitude, later.Longitude)
	}
}
