package physics_test

import (
	"fmt"

	"tradewind/physics"
)

// Air of the DYCOMS-II RF01 mixed layer is clear near the sea and cloudy under the inversion.
func ExampleAdjust() {
	const thl, qt = 289, 9e-3 // K, kg/kg
	for _, p := range []float64{1000e2, 925e2} {
		t, ql := physics.Adjust(thl, qt, p)
		fmt.Printf("%.0f hPa: %.0f K, %.1f g/kg of cloud water\n", p/100, t, 1000*ql)
	}
	// Output:
	// 1000 hPa: 289 K, 0.0 g/kg of cloud water
	// 925 hPa: 284 K, 0.4 g/kg of cloud water
}
