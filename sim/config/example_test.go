package config_test

import (
	"fmt"

	"tradewind/sim/config"
)

func ExampleGrid_FaceHeights() {
	grid := config.Grid{Nz: 6, Dz: 10, Stretch: 2, StretchAbove: 20, MaxDz: 50}
	fmt.Println(grid.FaceHeights())
	// Output: [0 10 20 40 80 130 180]
}

func ExampleCase_Check() {
	c := config.Case{Name: "odd", Model: config.LES, Grid: config.Grid{Nx: 70, Ny: 64, Nz: 80}}
	fmt.Println(c.Check())
	// Output: grid.nx is 70, but may have only the factors 2, 3 and 5; the nearest sizes are 64 and 72
}
