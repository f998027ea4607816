package cases

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"tradewind/physics"
)

// A unit turns x into x*factor + zero in its quantity's first unit.
type unit struct {
	name         string
	factor, zero float64
}

// A quantity lists the units that a key may be given in, the default first.
type quantity struct {
	units []unit
}

func in(units ...unit) quantity { return quantity{units: units} }

// times returns the unit that is factor times the default.
func times(name string, factor float64) unit { return unit{name: name, factor: factor} }

const (
	hour = 3600.0 // s
	day  = 24 * hour
)

var (
	ratio        = in(times("1", 1))
	fraction     = in(times("1", 1), times("%", 0.01))
	length       = in(times("m", 1), times("km", 1000), times("cm", 0.01), times("mm", 0.001))
	angle        = in(times("degrees", 1))
	temperature  = in(times("K", 1), unit{"degC", 1, physics.ZeroCelsius})
	warming      = in(times("K", 1))
	pressure     = in(times("Pa", 1), times("hPa", 100), times("mb", 100), times("kPa", 1000))
	water        = in(times("kg/kg", 1), times("g/kg", 0.001))
	speed        = in(times("m/s", 1), times("cm/s", 0.01), times("mm/s", 0.001), times("km/h", 1/3.6), times("knots", 1852/hour))
	acceleration = in(times("m/s2", 1), times("m/s/h", 1/hour), times("m/s/day", 1/day))
	heating      = in(times("K/s", 1), times("K/h", 1/hour), times("K/day", 1/day))
	moistening   = in(times("kg/kg/s", 1), times("1/s", 1), times("g/kg/h", 0.001/hour), times("g/kg/day", 0.001/day))
	rate         = in(times("1/s", 1), times("1/h", 1/hour), times("1/day", 1/day))
	energyFlux   = in(times("W/m2", 1))
	heatFlux     = in(times("K m/s", 1))
	moistureFlux = in(times("m/s", 1), times("g/kg m/s", 0.001))
	heatCapacity = in(times("J/m2/K", 1))
	absorption   = in(times("m2/kg", 1))
	perVolume    = in(times("1/cm3", 1), times("1/m3", 1e-6))

	theta, humidity     = temperature, fraction
	eastward, northward = speed, speed
	latitude, longitude = angle, angle
)

// spellings brings the usual ways to write a unit to one, once it is in lower case.
var spellings = strings.NewReplacer("^", "", "²", "2", "³", "3", "°c", "degc", "celsius", "degc", "kelvin", "k", "percent", "%")

// canonical writes a unit as a product with negative powers behind slashes: "m s-1" as "m/s".
func canonical(name string) string {
	var out strings.Builder
	for i, word := range strings.Fields(spellings.Replace(strings.ToLower(name))) {
		base, power, inverse := strings.Cut(word, "-")
		if inverse && i == 0 {
			out.WriteString("1")
		}
		if inverse {
			word = "/" + base + strings.TrimPrefix(power, "1")
		}
		out.WriteString(word)
	}
	if out.String() == "c" {
		return "degc"
	}
	return out.String()
}

// find returns the unit called name.
func (q quantity) find(name string) (unit, error) {
	var names []string
	for _, u := range q.units {
		if canonical(u.name) == canonical(name) {
			return u, nil
		}
		names = append(names, u.name)
	}
	return unit{}, fmt.Errorf("cannot be in %q; its units are %s", name, strings.Join(names, ", "))
}

// measure reads a number in the unit assumed, or text such as "21.5 degC".
func (q quantity) measure(raw node, assumed unit) (float64, unit, error) {
	s, isText := raw.(string)
	if !isText {
		x, err := toNumber(raw)
		return x, assumed, err
	}
	digits, name, _ := strings.Cut(strings.TrimSpace(s), " ")
	x, err := strconv.ParseFloat(digits, 64)
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		return 0, assumed, fmt.Errorf("must be a number, or a number, a space and a unit, not %q", s)
	}
	if name != "" {
		assumed, err = q.find(name)
	}
	return x, assumed, err
}

// read returns a measure in the default unit.
func (q quantity) read(raw node) (float64, error) {
	x, u, err := q.measure(raw, q.units[0])
	if err != nil {
		return 0, err
	}
	return toNumber(u.convert(x))
}

func (u unit) convert(x float64) float64 {
	if u.factor == 1 && u.zero == 0 {
		return x
	}
	return tidy(float64(x*u.factor) + u.zero)
}

// tidy rounds away the last bits of a conversion, so that 21.7 °C prints as 294.85.
func tidy(x float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', 13, 64), 64)
	return rounded
}
