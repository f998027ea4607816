package dephy

import (
	"math"
	"slices"

	"tradewind/forcing"
	"tradewind/internal/format/setting/unit"
)

// at returns the value of f at time 0 and height z.
func at(f forcing.Field, z float64) float64 { return f.At(forcing.Position{}, z) }

// profile returns the field of height alone with these values.
func profile(z, values []float64) forcing.Field {
	return forcing.Field{Z: z, Values: [][]float64{values}}
}

// sample returns f at heights z. A height given twice gets both sides of a jump.
func sample(f forcing.Field, p forcing.Position, z []float64) []float64 {
	values := make([]float64, len(z))
	f.Profile(values, p, z)
	for k := 1; k < len(z); k++ {
		if z[k] == z[k-1] {
			values[k] = f.At(p, math.Nextafter(z[k], math.Inf(1)))
		}
	}
	return values
}

// levelsOf returns the heights of all the fields, with one every step from 0 to top.
func levelsOf(step, top float64, fields ...forcing.Field) []float64 {
	var z, jumps []float64
	for i := range int(math.Ceil(top / step)) {
		z = append(z, float64(i)*step)
	}
	for _, f := range fields {
		z = append(z, f.Z...)
		for k := 1; k < len(f.Z); k++ {
			if f.Z[k] == f.Z[k-1] {
				jumps = append(jumps, f.Z[k])
			}
		}
	}
	slices.Sort(z)
	slices.Sort(jumps)
	z = append(slices.Compact(z), slices.Compact(jumps)...)
	slices.Sort(z)
	return z
}

// transform returns the field whose values are change(value, z). Since change
// need not be linear, the result has a level at least every 250 m.
func transform(f forcing.Field, change func(x, z float64) float64) forcing.Field {
	out := forcing.Field{Time: f.Time}
	z := []float64{0}
	if len(f.Z) > 0 {
		z = levelsOf(250, f.Z[len(f.Z)-1], f)
		out.Z = z
	}
	for _, row := range f.Values {
		values := sample(profile(f.Z, row), forcing.Position{}, z)
		for k := range values {
			values[k] = change(values[k], z[k])
		}
		out.Values = append(out.Values, values)
	}
	return out
}

// extremes returns the least and greatest value of f; zeros if it is unset.
func extremes(f forcing.Field) (lo, hi float64) {
	if !f.IsSet() {
		return 0, 0
	}
	all := slices.Concat(f.Values...)
	return slices.Min(all), slices.Max(all)
}

func isZero(f forcing.Field) bool { lo, hi := extremes(f); return lo == 0 && hi == 0 }

// compact drops the levels and times that interpolation gives back, and rounds
// to the 7 digits that the files hold. SCM files shrink a hundredfold.
func compact(f forcing.Field) forcing.Field {
	if !f.IsSet() {
		return f
	}
	levels := corners(f.Z, len(f.Values), func(k, i int) float64 { return f.Values[i][k] })
	times := corners(f.Time, len(f.Values[0]), func(i, k int) float64 { return f.Values[i][k] })
	pick := func(from []float64, kept []int, digits int) (picked []float64) {
		for _, i := range kept {
			picked = append(picked, unit.Round(from[i], digits))
		}
		return picked
	}
	var out forcing.Field
	if len(levels) > 1 {
		out.Z = pick(f.Z, levels, 7)
	}
	if len(times) > 1 {
		out.Time = pick(f.Time, times, 12)
	}
	for _, i := range times {
		out.Values = append(out.Values, pick(f.Values[i], levels, 7))
	}
	return out
}

// corners returns the points of an axis at which any of n curves bends by more
// than the round-off of float32; only the first if all the curves are flat.
func corners(axis []float64, n int, value func(point, curve int) float64) []int {
	onLine := func(a, b int) bool {
		for i := a + 1; i < b; i++ {
			weight := (axis[i] - axis[a]) / (axis[b] - axis[a])
			for c := range n {
				from, to := value(a, c), value(b, c)
				if miss := math.Abs(from + weight*(to-from) - value(i, c)); !(miss <= 3e-7*max(math.Abs(from), math.Abs(to))) {
					return false
				}
			}
		}
		return true
	}
	kept, flat := []int{0}, true
	for i := 1; i < len(axis); i++ {
		const longestRun = 500 // bounds the work, which grows as its square
		if last := kept[len(kept)-1]; i == len(axis)-1 || i-last >= longestRun || !onLine(last, i+1) {
			kept = append(kept, i)
		}
		for c := range n {
			flat = flat && value(i, c) == value(0, c)
		}
	}
	if flat {
		return kept[:1]
	}
	return kept
}
