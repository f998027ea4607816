package surface_test

import (
	"fmt"

	"tradewind/physics/surface"
)

// Neutral air over a rough surface has u* = κ U / ln(z/z0).
func ExampleLayer_Exchange() {
	layer := surface.Layer{Height: 10, Pressure: 1e5, Temperature: 288, Momentum: surface.Roughness, Z0: 0.1}
	air := surface.Air{U: []float32{8}, V: []float32{0}, Theta: []float32{288}, Q: []float32{0}}
	point := func() []float32 { return make([]float32, 1) }
	out := surface.Fluxes{U: point(), V: point(), Theta: point(), Q: point(), Ustar: point()}
	layer.Exchange(air, out)
	fmt.Printf("u* = %.3f m/s\n", out.Ustar[0])
	// Output: u* = 0.695 m/s
}
