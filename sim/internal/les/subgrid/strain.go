package subgrid

import "tradewind/sim/internal/les/grid"

// strain describes the wind about one face between levels.
type strain struct {
	u, v         grid.Gradient
	w            []float32
	perDx, perDy float32
}

func (e *Eddies) verticalStrain(of grid.Wind, k int) strain {
	var perDz float32 // the lid is free of stress
	if k < e.Nz {
		perDz = float32(1 / e.DzH[k])
	}
	return strain{
		grid.Gradient{Below: of.U.At(k - 1), Above: of.U.At(k), Rise: e.U.Rise(k), PerDz: perDz},
		grid.Gradient{Below: of.V.At(k - 1), Above: of.V.At(k), Rise: e.V.Rise(k), PerDz: perDz},
		of.W.At(k), float32(1 / e.Dx), float32(1 / e.Dy),
	}
}

// xz returns ∂u/∂z + ∂w/∂x on the face's west edge.
func (s *strain) xz(i int) float32 { return fma(s.w[i]-s.w[i-1], s.perDx, s.u.Slope(i)) }

// yz returns ∂v/∂z + ∂w/∂y on the face's south edge.
func (s *strain) yz(i, row int) float32 { return fma(s.w[i]-s.w[i-row], s.perDy, s.v.Slope(i)) }

// cellWind describes the wind about the cells of one level.
type cellWind struct {
	u, v, below, above  []float32
	perDx, perDy, perDz float32
}

// strainXY returns ∂u/∂y + ∂v/∂x on the cell's south-west edge.
func (c *cellWind) strainXY(i, row int) float32 {
	return fma(c.u[i]-c.u[i-row], c.perDy, (c.v[i]-c.v[i-1])*c.perDx)
}
