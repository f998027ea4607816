package netcdf_test

import (
	"fmt"
	"log"
	"os"
	"path/filepath"

	"tradewind/internal/format/netcdf"
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func Example() {
	dir, err := os.MkdirTemp("", "netcdf")
	check(err)
	defer func() { check(os.RemoveAll(dir)) }()
	path := filepath.Join(dir, "stats.nc")

	w, err := netcdf.Create(path, netcdf.Schema{
		Dims:  []netcdf.Dim{{Name: "time", Unlimited: true}, {Name: "z", Len: 2}},
		Attrs: netcdf.Attrs{netcdf.Text("Conventions", "CF-1.8")},
		Vars: []netcdf.Def{
			{Name: "time", Dims: []string{"time"}, Units: "s"},
			{Name: "z", Dims: []string{"z"}, Units: "m"},
			{Name: "thl", Type: netcdf.Float32, Dims: []string{"time", "z"}, Units: "K"},
		},
	})
	check(err)
	w.Put("z", 10, 30)
	w.Put("time", 0) // thl is left out
	check(w.EndRecord())
	w.Put("time", 900)
	w.Put("thl", 290, 291.5)
	check(w.EndRecord())
	check(w.Close())

	f, err := netcdf.Open(path)
	check(err)
	thl, err := f.Read("thl")
	check(err)
	fmt.Println(f.Records(), thl)
	check(f.Close())
	// Output: 2 [NaN NaN 290 291.5]
}
