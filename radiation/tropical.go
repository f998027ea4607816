package radiation

import (
	"math"
	"sort"

	"tradewind/internal/numeric"
	"tradewind/physics"
)

// tropicalLevels is the AFGL tropical atmosphere (Anderson et al. 1986, table 1a), at each
// kilometre up to 25 and each fifth up to 50: pressure in hPa, temperature in K, vapour in ppmv.
var tropicalLevels = [...]struct{ pressure, temperature, vapour float64 }{
	{1013, 299.7, 25930}, {904, 293.7, 19490}, {805, 287.7, 15340}, {715, 283.7, 8600}, {633, 277.0, 4441},
	{559, 270.3, 3346}, {492, 263.6, 2101}, {432, 257.0, 1289}, {378, 250.3, 763.7}, {329, 243.6, 409.8},
	{286, 237.0, 191.2}, {247, 230.1, 73.06}, {213, 223.6, 29.05}, {182, 217.0, 9.9}, {156, 210.3, 6.22},
	{132, 203.7, 4}, {111, 197.0, 3}, {93.7, 194.8, 2.9}, {78.9, 198.8, 2.75}, {66.6, 202.7, 2.6},
	{56.5, 206.7, 2.6}, {48, 210.7, 2.65}, {40.9, 214.6, 2.8}, {35, 217.0, 2.9}, {30, 219.2, 3.2},
	{25.7, 221.4, 3.25}, {12.2, 232.3, 4}, {6, 243.1, 4.6}, {3.05, 254.0, 5.2}, {1.59, 264.8, 5.7}, {0.854, 270.2, 6},
}

// tropical returns that atmosphere's temperature (K) and specific humidity at pressure p (Pa).
func tropical(p float64) (t, q float64) {
	k := sort.Search(len(tropicalLevels)-2, func(k int) bool { return tropicalLevels[k+1].pressure < p/100 })
	below, above := tropicalLevels[k], tropicalLevels[k+1]
	up := min(max(math.Log(below.pressure*100/p)/math.Log(below.pressure/above.pressure), 0), 1)
	ratio := physics.Epsilon * 1e-6 * below.vapour * math.Pow(above.vapour/below.vapour, up)
	return numeric.Lerp(below.temperature, above.temperature, up), ratio / (1 + ratio)
}
