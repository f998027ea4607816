package units

import (
	"math"
	"strings"
	"testing"

	"tradewind/internal/fault"
)

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if !fault.IsInput(err) || !strings.Contains(err.Error(), text) {
		t.Errorf("got %v, want an input error with %q", err, text)
	}
}

func TestConvert(t *testing.T) {
	for _, c := range []struct {
		from     []string
		to       string
		x, value float64
	}{
		{[]string{"m s-1", "M/S", "ms-1", "m s**-1", "m.s-1", "m·s⁻¹", "m s^{-1}", "metres per second", "[m/s]"}, "m/s", 3, 3},
		{[]string{"knot", "kts"}, "km/h", 10, 18.52},
		{[]string{"°C", "degC", "deg C", "degrees_Celsius", "degree_C", "C", "℃", "° C"}, "K", -3, 270.15},
		{[]string{"°F"}, "degC", 212, 100},
		{[]string{"K/day", "°C/day", "K d-1", "deg C day-1", "K_per_day"}, "K s-1", 86400, 1},
		{[]string{"g/kg", "g kg-1", "gkg-1", "1e-3", "10^-3 kg/kg"}, "1", 12, 0.012},
		{[]string{"g/kg/day", "(g/kg)/day", "g kg-1 d-1", "g/(kg day)"}, "s-1", 86400, 1e-3},
		{[]string{"hPa", "mb", "MBAR"}, "N m-2", 1013, 101300},
		{[]string{"W/m2", "Wm-2", "W m**-2", "W/m²", "J m-2 s-1"}, "kg s-3", 7, 7},
		{[]string{"hours since 2001-10-01 00:00:00"}, "s", 2, 7200},
		{[]string{"degrees_north", "degree_N", "°", "degrees true"}, "deg", 5, 5},
		{[]string{"ft", "ft AGL"}, "m", 1000, 304.8},
	} {
		for _, from := range c.from {
			x := []float64{c.x}
			if err := Convert(x, from, c.to); err != nil || !(math.Abs(x[0]-c.value) < 1e-9*c.value) {
				t.Errorf("%g %s = %g %s, %v; want %g", c.x, from, x[0], c.to, err, c.value)
			}
		}
	}
	for _, unit := range []string{"", "furlong", "m/", "(m", "m)", "2m", "0"} {
		wantError(t, Convert(nil, unit, "m"), "unknown unit")
	}
	wantError(t, Convert(nil, "g/m3", "kg/kg"), "cannot be converted")
}
