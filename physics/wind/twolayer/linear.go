package twolayer

import (
	"math"

	"tradewind/physics/wind"
)

// maxThermal bounds the thermal wind, in s-1. The disc holds Table I's square whichever way the axes
// point. Without a bound the fit would let the thermal wind grow as 1/f toward the equator.
const maxThermal = 0.016 * math.Sqrt2

// sums holds the normal equations of the model heading·a + thermal·b for the observations o:
// each member is the weighted sum of its first letter's conjugate times its second.
type sums struct {
	aa, bb, oo float64
	ab, ao, bo wind.Vector
}

func (s *sums) add(weight float64, a, b, o wind.Vector) {
	s.aa += weight * a.Dot(a)
	s.bb += weight * b.Dot(b)
	s.oo += weight * o.Dot(o)
	weighted := conjugate(a).Times(weight)
	s.ab += weighted * b
	s.ao += weighted * o
	s.bo += conjugate(b).Times(weight) * o
}

// linearFit is a direction of the surface wind, as a unit vector, with a thermal wind.
type linearFit struct {
	heading, thermal wind.Vector
	residual         float64
}

// floor returns the least residual for any heading and any thermal wind, however strong, and that heading.
func (s *sums) floor() (residual float64, heading wind.Vector) {
	if s.bb < 1e-12 {
		return s.oo + s.aa - 2*s.ao.Abs(), unit(s.ao)
	}
	pull := s.ao - (s.ab * s.bo).Times(1/s.bb)
	return s.oo + s.aa - (s.bo.Dot(s.bo)+s.ab.Dot(s.ab))/s.bb - 2*pull.Abs(), unit(pull)
}

// withHeading returns the best fit that has the given heading.
func (s *sums) withHeading(heading wind.Vector, fixed *wind.Vector) linearFit {
	pull := s.bo - conjugate(s.ab)*heading
	var thermal wind.Vector
	if fixed != nil {
		thermal = *fixed
	} else if s.bb >= 1e-12 {
		thermal = pull.Times(min(1/s.bb, maxThermal/pull.Abs()))
	}
	residual := s.oo + s.aa - 2*heading.Dot(s.ao) + s.bb*thermal.Dot(thermal) - 2*thermal.Dot(pull)
	return linearFit{heading, thermal, residual}
}

// solve returns the best heading and thermal wind. Where the bound on the latter holds it back,
// the two are improved in turn, from a start no worse than the paper's axes, which follow lowest.
func (s *sums) solve(known *Known, lowest wind.Vector) linearFit {
	switch {
	case known.Direction != nil:
		return s.withHeading(wind.FromDirection(1, *known.Direction), known.Thermal)
	case known.Thermal != nil:
		return s.withHeading(unit(s.ao-s.ab**known.Thermal), known.Thermal)
	}
	_, heading := s.floor()
	best := s.withHeading(heading, nil)
	if best.thermal.Abs() < 0.999999*maxThermal {
		return best
	}
	if other := s.withHeading(unit(lowest), nil); other.residual < best.residual {
		best = other
	}
	for range 4 {
		best = s.withHeading(unit(s.ao-s.ab*best.thermal), nil)
	}
	return best
}

func unit(w wind.Vector) wind.Vector {
	if w == 0 {
		return 1
	}
	return w.Times(1 / w.Abs())
}
