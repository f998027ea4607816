package microphysics_test

import (
	"fmt"

	"tradewind/microphysics"
)

// A cloud with fewer, larger droplets drizzles more.
func ExampleScheme_Convert() {
	level := microphysics.Level{Density: 1.1, Pressure: 9e4, Temperature: 285}
	ql, none, formed := []float32{5e-4}, []float32{0}, []float32{0}
	for _, droplets := range []float64{50e6, 200e6} {
		microphysics.Scheme{Droplets: droplets}.Convert(formed, ql, none, none, level, 60)
		fmt.Printf("%.0f droplets a cm3: %.1e kg/kg a minute\n", droplets/1e6, formed[0])
	}
	// Output:
	// 50 droplets a cm3: 5.2e-07 kg/kg a minute
	// 200 droplets a cm3: 4.3e-08 kg/kg a minute
}

// The water of a shower falls faster than its number of drops.
func ExampleSeifertBeheng_Fall() {
	const dz, dt = 40, 0.01
	level := microphysics.Level{Density: 1.1, Pressure: 9e4, Temperature: 285}
	rain := microphysics.Rain{Water: []float32{1e-4}, Number: []float32{1000}}
	out := microphysics.Rain{Water: make([]float32, 1), Number: make([]float32, 1)}
	microphysics.SeifertBeheng{}.Fall(out, rain, level, dz, dt)
	fmt.Printf("%.1f and %.1f m/s\n", out.Water[0]/rain.Water[0]*dz/dt, out.Number[0]/rain.Number[0]*dz/dt)
	// Output: 4.0 and 2.2 m/s
}
