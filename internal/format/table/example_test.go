package table_test

import (
	"fmt"
	"log"
	"strings"

	"tradewind/internal/format/table"
)

func Example() {
	file := strings.NewReader(`Sounding from the ship
Altitude (km);Temp (°C);RH
1,5;12,5;40
0,5;-999;85
0,01;21;78
`)
	t, err := table.Parse("ship.csv", file, table.Height.Require(), table.Temperature.Require(), table.RelativeHumidity)
	if err == nil {
		t, err = t.Along(table.Height, table.Temperature)
	}
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(t.Lines, t.Values(table.Height), t.Values(table.Temperature), t.Values(table.RelativeHumidity))
	// Output: [5 3] [10 1500] [294.15 285.65] [0.78 0.4]
}

func ExampleColumn_ToSI() {
	fmt.Println(table.SST.ToSI(21, "degC"))
	fmt.Println(table.SST.ToSI(21, ""))
	// Output:
	// 294.15 <nil>
	// 0 sst 21 K is outside the plausible 265 to 320 K; if it is in °C, state that unit
}
