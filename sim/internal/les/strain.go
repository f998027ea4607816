package les

// strain describes the wind about one face between levels.
type strain struct {
	u, v         gradient
	w            []float32
	perDx, perDy float32
}

func (m *Model) verticalStrain(of wind, k int) strain {
	var perDz float32 // the lid is free of stress
	if k < m.Nz {
		perDz = float32(1 / m.DzH[k])
	}
	return strain{
		gradient{of.u.at(k - 1), of.u.at(k), m.u.rise(k), perDz},
		gradient{of.v.at(k - 1), of.v.at(k), m.v.rise(k), perDz},
		of.w.at(k), float32(1 / m.dx), float32(1 / m.dy),
	}
}

// xz returns ∂u/∂z + ∂w/∂x on the face's west edge.
func (s *strain) xz(i int) float32 { return fma(s.w[i]-s.w[i-1], s.perDx, s.u.slope(i)) }

// yz returns ∂v/∂z + ∂w/∂y on the face's south edge.
func (s *strain) yz(i, row int) float32 { return fma(s.w[i]-s.w[i-row], s.perDy, s.v.slope(i)) }

// cellWind describes the wind about the cells of one level.
type cellWind struct {
	u, v, below, above  []float32
	perDx, perDy, perDz float32
}

// strainXY returns ∂u/∂y + ∂v/∂x on the cell's south-west edge.
func (c *cellWind) strainXY(i, row int) float32 {
	return fma(c.u[i]-c.u[i-row], c.perDy, (c.v[i]-c.v[i-1])*c.perDx)
}
