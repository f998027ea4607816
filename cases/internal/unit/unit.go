// Package unit lists the units in which case files may give each quantity.
package unit

import (
	"fmt"
	"strconv"
	"strings"

	"tradewind/physics"
)

// A Unit turns x into x*Factor + Zero in its quantity's default unit.
type Unit struct {
	Name         string
	Factor, Zero float64
}

// A Quantity lists its units, the default first.
type Quantity []Unit

// Lengths of time, in s.
const (
	Hour = 3600.0
	Day  = 24 * Hour
)

// The quantities.
var (
	Ratio         = Quantity{{"1", 1, 0}}
	Fraction      = Quantity{{"1", 1, 0}, {"%", 0.01, 0}}
	Length        = Quantity{{"m", 1, 0}, {"km", 1000, 0}, {"cm", 0.01, 0}, {"mm", 0.001, 0}}
	Angle         = Quantity{{"degrees", 1, 0}}
	Temperature   = Quantity{{"K", 1, 0}, {"degC", 1, physics.ZeroCelsius}}
	Warming       = Quantity{{"K", 1, 0}}
	Pressure      = Quantity{{"Pa", 1, 0}, {"hPa", 100, 0}, {"mb", 100, 0}, {"kPa", 1000, 0}}
	PressureSpeed = Quantity{{"Pa/s", 1, 0}, {"hPa/h", 100 / Hour, 0}, {"hPa/day", 100 / Day, 0}}
	Water         = Quantity{{"kg/kg", 1, 0}, {"g/kg", 0.001, 0}, {"1", 1, 0}}
	Speed         = Quantity{{"m/s", 1, 0}, {"cm/s", 0.01, 0}, {"mm/s", 0.001, 0}, {"km/h", 1000 / Hour, 0}, {"knots", 1852 / Hour, 0}}
	Acceleration  = Quantity{{"m/s2", 1, 0}, {"m/s/h", 1 / Hour, 0}, {"m/s/day", 1 / Day, 0}}
	Heating       = Quantity{{"K/s", 1, 0}, {"K/h", 1 / Hour, 0}, {"K/day", 1 / Day, 0}}
	Moistening    = Quantity{{"kg/kg/s", 1, 0}, {"1/s", 1, 0}, {"g/kg/h", 0.001 / Hour, 0}, {"g/kg/day", 0.001 / Day, 0}}
	Rate          = Quantity{{"1/s", 1, 0}, {"1/h", 1 / Hour, 0}, {"1/day", 1 / Day, 0}}
	EnergyFlux    = Quantity{{"W/m2", 1, 0}}
	HeatFlux      = Quantity{{"K m/s", 1, 0}}
	MoistureFlux  = Quantity{{"m/s", 1, 0}, {"g/kg m/s", 0.001, 0}}
	HeatCapacity  = Quantity{{"J/m2/K", 1, 0}}
	Absorption    = Quantity{{"m2/kg", 1, 0}}
	PerVolume     = Quantity{{"1/cm3", 1, 0}, {"1/m3", 1e-6, 0}}
)

// Find returns the unit called name, in any of its usual spellings.
func (q Quantity) Find(name string) (Unit, error) {
	var names []string
	for _, u := range q {
		if canonical(u.Name) == canonical(name) {
			return u, nil
		}
		names = append(names, u.Name)
	}
	return Unit{}, fmt.Errorf("cannot be in %q; its units are %s", name, strings.Join(names, ", "))
}

var spellings = strings.NewReplacer(
	"^", "", "**", "", "²", "2", "³", "3", "°c", "degc", "celsius", "degc", "kelvin", "k", "percent", "%",
	"_north", "", "_east", "",
)

// canonical writes a unit in lower case with negative powers behind slashes: "m s-1" as "m/s".
func canonical(name string) string {
	switch name = spellings.Replace(strings.ToLower(strings.TrimSpace(name))); name {
	case "-":
		return "1"
	case "c":
		return "degc"
	case "degree", "deg", "°":
		return "degrees"
	}
	var out strings.Builder
	for i, word := range strings.Fields(name) {
		base, power, inverse := strings.Cut(word, "-")
		if inverse && i == 0 {
			out.WriteString("1")
		}
		if inverse {
			word = "/" + base + strings.TrimPrefix(power, "1")
		}
		out.WriteString(word)
	}
	return out.String()
}

// Convert returns x in the default unit. It rounds away the last bits of the
// arithmetic, so that 21.7 °C prints as 294.85.
func (u Unit) Convert(x float64) float64 {
	if u.Factor == 1 && u.Zero == 0 {
		return x
	}
	return Round(float64(x*u.Factor)+u.Zero, 14)
}

// Round returns x to so many significant digits.
func Round(x float64, digits int) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', digits-1, 64), 64) // reads all that FormatFloat writes
	return rounded
}
