package sim_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"tradewind/cases"
	"tradewind/sim"
)

func ExampleRun() {
	c, err := cases.Load("DYCOMS_RF01", "grid.nx=8", "grid.ny=8", "time.duration=1m")
	if err != nil {
		log.Fatal(err)
	}
	dir, err := os.MkdirTemp("", "example")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()

	results, err := sim.Run(context.Background(), []sim.Job{{Case: c, Dir: dir}}, sim.Options{})
	if err != nil {
		log.Fatal(err)
	}
	r := results[0]
	fmt.Printf("%s after %v: cloud cover %.0f, latent heat flux %.0f W m-2\n", r.Status, r.Time, r.CloudCover, r.Latent)
	// Output: finished after 1m0s: cloud cover 1, latent heat flux 115 W m-2
}
