package subgrid

import "tradewind/sim/internal/les/grid"

// Most is the number of scalars that Mix can take. Its kernel is compiled for each count up to it.
const Most = 3

// Mixed is a scalar on its way through Mix.
type Mixed struct {
	*grid.Scalar
	From   grid.Field // its values before the step
	Dst    []float32  // takes the level
	Fluxes []float32  // takes each row's sum of ρ w'φ' dt through the upper face
}

// Mix finds level k of some scalars, on the rows of Grid.Overlap, after their
// subgrid and surface fluxes. To save a pass, it also adds their sources.
func (e *Eddies) Mix(t *grid.Thread, scalars []Mixed, k int, dt float64) {
	d, count := &e.threads[t.ID].diffusion, 0
	d.dt = float32(dt)
	for _, s := range scalars {
		if s.Scalar != e.energy {
			d.scalars[count] = s.about(k)
			count++
		}
	}
	if count > 0 {
		e.diffuse(t, count, e.diffusivity, k, dt*e.perPrandtl)
	}
	rows := e.Overlap()
	for _, s := range scalars {
		if s.Scalar == e.energy {
			d.scalars[0] = s.about(k)
			e.diffuse(t, 1, e.Viscosity, k, 2*dt)
		}
		if k == 0 && s.Surface != nil {
			grid.Accumulate(rows.Of(s.Dst), rows.Of(s.Surface), float32(e.RhoH[0]*dt/e.Mass[0]))
		}
	}
}

func (s *Mixed) about(k int) diffused {
	return diffused{s.From.At(k - 1), s.From.At(k), s.From.At(k + 1), s.Rise(k), s.Rise(k + 1), s.Source.At(k), s.Dst, s.Fluxes}
}

// diffuse mixes so many of the thread's scalars with a field of diffusivity, for a time that holds its factor.
func (e *Eddies) diffuse(t *grid.Thread, count int, by grid.Field, k int, time float64) {
	d := &e.threads[t.ID].diffusion
	through := func(face int) float32 {
		if face == 0 || face == e.Nz {
			return 0
		}
		return float32(e.RhoH[face] * time / (e.DzH[face] * e.Mass[k]))
	}
	along := e.flatness[k] * time / 4
	d.kBelow, d.k, d.kAbove = e.onFace(by, k), e.twiceInCells(t, by, k), e.onFace(by, k+1)
	d.alongX, d.alongY, d.downward, d.upward = float32(along/(e.Dx*e.Dx)), float32(along/(e.Dy*e.Dy)), through(k), through(k+1)
	d.mass = float32(e.Mass[k])
	vec.diffuse(d, count, e.Overlap())
}

// diffusion holds the terms for one level.
type diffusion struct {
	scalars           [Most]diffused
	kBelow, k, kAbove []float32 // on the lower face, twice in the cells, and on the upper face

	alongX, alongY, downward, upward float32 // times those, the share of a difference that a cell loses
	mass, dt                         float32
}

// diffused is one scalar about the level.
type diffused struct {
	below, q, above      []float32
	riseBelow, riseAbove float32 // of the profile
	source               []float32
	mixed, fluxes        []float32
}

// outflow returns what cell i loses to its two neighbours that lie step away, short of a constant factor.
func outflow(q, k []float32, i, step int) float32 {
	return fma(k[i]+k[i-step], q[i]-q[i-step], (k[i]+k[i+step])*(q[i]-q[i+step]))
}

// diffuse also sums each row's flux through the upper face.
//
//tradewind:vectorize
//tradewind:variants count 1 2 3
func diffuse(d *diffusion, count int, rows grid.Band) {
	for j := range rows.End - rows.First {
		var sums [Most]float32
		for i := rows.Start(j); i < rows.Start(j)+rows.Nx; i++ {
			var mixed [Most]float32
			for n := range count {
				x := &d.scalars[n]
				up := d.upward * d.kAbove[i] * (x.q[i] - x.above[i] - x.riseAbove)
				loss := fma(d.downward*d.kBelow[i], x.q[i]-x.below[i]+x.riseBelow, up)
				loss = fma(d.alongX, outflow(x.q, d.k, i, 1), loss)
				loss = fma(d.alongY, outflow(x.q, d.k, i, rows.Row), loss)
				mixed[n] = x.q[i] - fma(-d.dt, x.source[i], loss)
				sums[n] += up
			}
			for n := range count {
				d.scalars[n].mixed[i] = mixed[n]
			}
		}
		for n := range count {
			d.scalars[n].fluxes[j] = d.mass * sums[n]
		}
	}
}
