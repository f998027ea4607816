package radiation_test

import (
	"fmt"
	"time"

	"tradewind/radiation"
)

// A stratocumulus cloud cools at its top and warms at its base.
func Example() {
	sun := radiation.DailyMeanSun(time.Date(2001, 10, 1, 0, 0, 0, 0, time.UTC), -8)
	solver := radiation.NewSolver([]float64{101500, 94000, 93000, 92000, 85000}, 1)
	solver.SetSky(radiation.NewSky(radiation.StandardAbove(85000, 290, 0.002), sun))
	f := solver.Solve(radiation.Columns{
		N:           1,
		Temperature: []float32{289, 285, 284.5, 293},
		Vapour:      []float32{0.009, 0.009, 0.009, 0.002},
		Liquid:      []float32{0, 0.0002, 0.0004, 0},
	}, radiation.Boundary{SurfaceTemperature: 293, Emissivity: 0.98, Albedo: 0.06, Droplets: 100e6, Sun: sun})

	loss := func(face int) float32 { return f.LongwaveUp[face] - f.LongwaveDown[face] }
	fmt.Println("the top loses over 50 W m-2:", loss(3)-loss(2) > 50)
	fmt.Println("the base gains:", loss(2) < loss(1))
	// Output:
	// the top loses over 50 W m-2: true
	// the base gains: true
}
