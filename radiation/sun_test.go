package radiation

import (
	"math"
	"testing"
	"time"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if ok := math.Abs(got-want) <= tolerance; !ok {
		t.Errorf("%s = %.7g, want %.7g ± %.2g", what, got, want, tolerance)
	}
}

// The worked example of NREL's solar position algorithm (Reda and Andreas 2004),
// whose zenith angle of 50.112° includes 0.016° of refraction.
func TestSunAtGolden(t *testing.T) {
	sun := SunAt(time.Date(2003, 10, 17, 12, 30, 30, 0, time.FixedZone("", -7*3600)), 39.742476, -105.1786)
	near(t, "zenith angle", math.Acos(sun.Mu)/degree, 50.128, 0.01)
	near(t, "distance", math.Sqrt(SolarConstant/sun.Flux), 0.99654, 1e-4)
}

func TestDailyMeanSunGivesTheDaysInsolation(t *testing.T) {
	for _, month := range []time.Month{time.March, time.June, time.October} {
		noon := time.Date(2001, month, 21, 12, 0, 0, 0, time.UTC)
		for _, lat := range []float64{-90, -80, -8, 0, 45, 80} {
			var mean float64
			for minute := -720; minute < 720; minute++ {
				mean += SunAt(noon.Add(time.Duration(minute)*time.Minute), lat, 0).horizontal() / 1440
			}
			near(t, "insolation", DailyMeanSun(noon, lat).horizontal(), mean, 0.3)
		}
	}
	equinox := DailyMeanSun(time.Date(2001, 9, 22, 23, 0, 0, 0, time.UTC), 0)
	near(t, "mu on the equator at the equinox", equinox.Mu, 2/math.Pi, 1e-4)
}
