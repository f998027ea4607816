package subgrid

import (
	"tradewind/sim/budget"
	"tradewind/sim/internal/les/grid"
)

// edges returns the cells whose west and south edges are all the edges of Grid.Overlap.
func (e *Eddies) edges() grid.Span {
	rows := e.Overlap()
	return e.Rows(rows.First, rows.End+1)
}

// VerticalStress finds the upward subgrid fluxes of a wind's u and v on face k, as ρ w'u' dt.
func (e *Eddies) VerticalStress(dst grid.FacePlanes, wind grid.Wind, k int, dt float64) {
	s, air := e.edges(), float32(e.RhoH[k]*dt)
	switch k {
	case 0:
		u, v := e.SurfaceFlux(budget.U), e.SurfaceFlux(budget.V)
		grid.Blend(s.Of(dst[0]), u[s.Lo:], u[s.Lo-1:], air/2, air/2, 0)
		grid.Blend(s.Of(dst[1]), v[s.Lo:], v[s.Lo-s.Row:], air/2, air/2, 0)
	case e.Nz:
		clear(s.Of(dst[0]))
		clear(s.Of(dst[1]))
	default:
		vec.verticalStress(dst[0], dst[1], e.At(k), e.verticalStrain(wind, k), -air/2, s)
	}
}

//tradewind:vectorize
func verticalStress(xz, yz, k []float32, s strain, factor float32, edges grid.Span) {
	for i := edges.Lo; i < edges.Hi; i++ {
		xz[i] = factor * (k[i] + k[i-1]) * s.xz(i)
		yz[i] = factor * (k[i] + k[i-edges.Row]) * s.yz(i, edges.Row)
	}
}

// horizontalStress finds the sum of four viscosities times the strain on the cells' south-west edges.
//
//tradewind:vectorize
func horizontalStress(xy, k []float32, c cellWind, edges grid.Span) {
	for i := edges.Lo; i < edges.Hi; i++ {
		xy[i] = (k[i] + k[i-1] + k[i-edges.Row] + k[i-edges.Row-1]) * c.strainXY(i, edges.Row)
	}
}

// Stress is the stress about the cells of u or v. Each factor makes a term a change of the wind in the step.
type Stress struct {
	Viscosity                     []float32
	XY, Below, Above              []float32
	Stretching, Twisting, PerMass float32
}

// Stresses returns those of u and v at level k, between two faces that VerticalStress has filled. It overwrites the thread's first plane.
func (e *Eddies) Stresses(t *grid.Thread, wind grid.Wind, below, above grid.FacePlanes, k int, dt float64) (s [2]Stress) {
	xy, twice, time := t.Planes[0], e.twiceInCells(t, e.Viscosity, k), e.flatness[k]*dt/2
	vec.horizontalStress(xy, twice, cellWind{u: wind.U.At(k), v: wind.V.At(k), perDx: float32(1 / e.Dx), perDy: float32(1 / e.Dy)}, e.edges())
	for axis := range s {
		_, along := e.Stride(axis)
		_, across := e.Stride(1 - axis)
		s[axis] = Stress{twice, xy, below[axis], above[axis], float32(2 * time / (along * along)), float32(time / (4 * across)), float32(1 / e.Mass[k])}
	}
	return s
}

// Add returns sum plus the divergence of the stress on component u in cell i, whose neighbours lie along and across it.
func (s *Stress) Add(sum float32, u []float32, i, along, across int) float32 {
	normal := fma(s.Viscosity[i], u[i+along]-u[i], s.Viscosity[i-along]*(u[i-along]-u[i]))
	sum = fma(s.Stretching, normal, sum)
	sum = fma(s.Twisting, s.XY[i+across]-s.XY[i], sum)
	return fma(s.PerMass, s.Below[i]-s.Above[i], sum)
}

// FaceStress is Stress for w.
type FaceStress struct {
	WBelow, WAbove, KBelow, K, KAbove, XZ, YZ    []float32
	StretchingBelow, StretchingAbove, PerX, PerY float32
}

// FaceStress returns that on face k, which VerticalStress has filled.
func (e *Eddies) FaceStress(wind grid.Wind, face grid.FacePlanes, k int, dt float64) FaceStress {
	mass := (e.Mass[k-1] + e.Mass[k]) / 2
	return FaceStress{
		wind.W.At(k - 1), wind.W.At(k + 1), e.At(k - 1), e.At(k), e.At(k + 1), face[0], face[1],
		float32(dt * e.Rho[k-1] / (e.Dz[k-1] * mass)), float32(dt * e.Rho[k] / (e.Dz[k] * mass)),
		float32(1 / (e.RhoH[k] * e.Dx)), float32(1 / (e.RhoH[k] * e.Dy)),
	}
}

// Add returns sum plus the divergence of the stress in cell i, where the wind is w.
func (s *FaceStress) Add(sum, w float32, i, row int) float32 {
	sum = fma(s.StretchingAbove*(s.K[i]+s.KAbove[i]), s.WAbove[i]-w, sum)
	sum = fma(s.StretchingBelow*(s.K[i]+s.KBelow[i]), s.WBelow[i]-w, sum)
	sum = fma(s.PerX, s.XZ[i]-s.XZ[i+1], sum)
	return fma(s.PerY, s.YZ[i]-s.YZ[i+row], sum)
}
