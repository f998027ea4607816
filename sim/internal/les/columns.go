package les

import (
	"tradewind/internal/kernel/simd"
	"tradewind/physics"
	"tradewind/radiation"
)

const (
	batchColumns    = 64 // that the two-stream solver takes at once
	radiationPlanes = 24 // about the values that it keeps for a cell
)

// batch is a thread's solver, and the columns that it is given.
type batch struct {
	solver                      *radiation.Solver
	temperature, vapour, liquid []float32
}

func (m *Model) batchRows() int { return max(1, batchColumns/m.nx) }

// levelAir holds what the solver's columns share, by level.
type levelAir struct{ thl, qt, exner, perJoule []float32 }

func (m *Model) levelAir() levelAir {
	levels := func() []float32 { return make([]float32, m.Nz) }
	a := levelAir{levels(), levels(), levels(), levels()}
	for k := range m.Nz {
		a.thl[k], a.qt[k], a.exner[k], a.perJoule[k] = float32(m.thl.ref[k]), float32(m.qt.ref[k]), float32(m.Exner[k]), float32(m.perJoule(k))
	}
	return a
}

// stacked describes one row of every level, as it lies in a field and among a batch's columns.
type stacked struct {
	nx             int
	plane, columns int // from one level to the next
}

// solveColumns finds the two-stream fluxes of every column under the sun of so
// many seconds ahead. It leaves their means in m.sky.fluxes, and the heating in
// dst if that has values.
func (m *Model) solveColumns(ahead float64, dst field) {
	above, boundary := m.environment.Sky(m.mean, m.c.Track.Advance(m.mean.Position, ahead))
	rows, air := m.batchRows(), m.levelAir()
	var visible float32
	if m.c.Radiation.Clouds {
		visible = 1
	}
	m.pool.Run((m.ny+rows-1)/rows, func(worker, i int) {
		first, end, work := i*rows, min(m.ny, (i+1)*rows), &m.sky.batches[worker]
		if work.solver == nil {
			cells := rows * m.nx * m.Nz
			*work = batch{radiation.NewSolver(m.PressureH, rows*m.nx), make([]float32, cells), make([]float32, cells), make([]float32, cells)}
		}
		row := stacked{m.nx, m.plane, (end - first) * m.nx}
		cells := row.columns * m.Nz
		c := radiation.Columns{N: row.columns, Temperature: work.temperature[:cells], Vapour: work.vapour[:cells], Liquid: work.liquid[:cells]}
		for j := first; j < end; j++ {
			to, from := (j-first)*m.nx, m.index(0, j)
			vec.describeAir(c.Temperature[to:], c.Vapour[to:], c.Liquid[to:], m.thl.values[from:], m.qt.values[from:], m.ql.values[from:], air, visible, row)
		}
		work.solver.SetSky(above)
		f := work.solver.Solve(c, boundary)
		for j := first; j < end; j++ {
			at := (j - first) * m.nx
			fluxes := [...][]float32{f.LongwaveUp[at:], f.LongwaveDown[at:], f.ShortwaveUp[at:], f.ShortwaveDown[at:]}
			for n, flux := range fluxes {
				vec.sumRows(m.sky.fluxes[n].sums[j:], flux, m.ny, row.columns, m.Nz+1, m.nx)
			}
			if dst.values != nil {
				vec.converge(dst.values[m.index(0, j):], fluxes, air.perJoule, row)
			}
		}
	})
	m.average(m.sky.fluxes[:]...)
}

//tradewind:vectorize
func describeAir(temperature, vapour, liquid, thl, qt, ql []float32, air levelAir, visible float32, row stacked) {
	for k := range air.exner {
		for i := range row.nx {
			to, from := k*row.columns+i, k*row.plane+i
			temperature[to], vapour[to], liquid[to] = air.exner[k]*(air.thl[k]+thl[from])+physics.Lv/physics.Cp*ql[from],
				simd.Max(air.qt[k]+qt[from]-ql[from], 0), visible*ql[from]
		}
	}
}

// converge finds the heating between each face and the next.
//
//tradewind:vectorize
func converge(heating []float32, fluxes [4][]float32, perJoule []float32, row stacked) {
	for k := range perJoule {
		for i := range row.nx {
			var fall [4]float32
			for n := range fall {
				fall[n] = fluxes[n][k*row.columns+i] - fluxes[n][(k+1)*row.columns+i]
			}
			heating[k*row.plane+i] = perJoule[k] * ((fall[longwaveUp] - fall[longwaveDown]) + (fall[shortwaveUp] - fall[shortwaveDown]))
		}
	}
}
