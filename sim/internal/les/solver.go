package les

import (
	"tradewind/internal/kernel/simd"
	"tradewind/sim/internal/hartley"
)

// solver solves ∇·(ρ∇φ) Δz = source, by Hartley transforms in x and y and a
// tridiagonal system in z for each mode. Levels go through the transforms in
// pairs. A rank transforms its rows along x, and then its share of the
// wavenumbers along y.
type solver struct {
	m          *Model
	x, y       *hartley.Plan
	columns    int       // this rank's x wavenumbers
	modes      int       // allRows times columns
	spectrum   []float32 // by level, y wavenumber and x wavenumber
	pivots     []float32 // the reciprocals of the systems' pivots, likewise
	coupling   []float32 // ρ/Δz on the faces; 0 at the surface and the lid
	work       [][3]hartley.Pair
	byRows     transit // each rank's wavenumbers of our rows
	byColumns  transit // our wavenumbers of each rank's rows
	levelPairs int
}

// transit is the mail of one side of a transpose: for each rank, a block of rows of wavenumbers a level.
type transit struct {
	counts []int
	boxes  [][]float32
}

// blocks returns a rank's blocks of so many levels from k up.
func (s *solver) blocks(t *transit, rank, k, levels int) []float32 {
	n := t.counts[rank] / (2 * s.levelPairs)
	return t.boxes[rank][k*n:][:levels*n]
}

func newSolver(m *Model) (*solver, error) {
	s := &solver{m: m, levelPairs: (m.Nz + 1) / 2, coupling: make([]float32, m.Nz+1)}
	var err error
	if s.x, err = hartley.NewPlan(m.nx); err != nil {
		return nil, err
	}
	if s.y, err = hartley.NewPlan(m.allRows); err != nil {
		return nil, err
	}
	ranks, levels := m.group.Size(), 2*s.levelPairs
	firstColumn, columns := share(m.nx, ranks, m.group.Rank())
	s.columns, s.modes = columns, m.allRows*columns
	s.work = make([][3]hartley.Pair, m.pool.Size())
	allocate(func(a *allocator) {
		s.spectrum, s.pivots = a.values(levels*s.modes), a.values(m.Nz*s.modes)
		n := max(s.modes, m.nx*m.ny)
		for i := range s.work {
			for p := range s.work[i] {
				s.work[i][p] = hartley.Pair{A: a.values(n), B: a.values(n)}
			}
		}
	})
	if ranks > 1 {
		for rank := range ranks {
			_, theirColumns := share(m.nx, ranks, rank)
			_, theirRows := share(m.allRows, ranks, rank)
			s.byRows.counts = append(s.byRows.counts, levels*m.ny*theirColumns)
			s.byColumns.counts = append(s.byColumns.counts, levels*theirRows*columns)
		}
	}
	s.factorize(firstColumn)
	return s, nil
}

// solve puts the solution in phi, with a halo of one cell, for the planes that source fills from uses.
func (s *solver) solve(phi field, source func(dst []float32, k int), uses ...field) {
	m := s.m
	if m.group.Size() == 1 {
		s.eachPair(func(worker, k int) { s.forwardY(worker, k, s.forwardX(worker, k, source)) }, nil, uses...)
		s.eliminate()
		s.eachPair(func(worker, k int) { s.backwardX(worker, k, s.backwardY(worker, k), phi) }, nil, phi)
		return
	}
	rows, columns := &s.byRows, &s.byColumns
	rows.boxes = m.group.Post(rows.counts)
	s.eachPair(func(worker, k int) { s.forwardX(worker, k, source) }, rows, uses...)
	columns.boxes = m.group.Deliver(columns.counts)
	s.eachPair(func(worker, k int) {
		lines := s.work[worker][0]
		s.eachRowBlock(k, lines, func(transit, own []float32) { copy(own, transit) })
		s.forwardY(worker, k, lines)
	}, columns)
	s.eliminate()
	columns.boxes = m.group.Post(columns.counts)
	s.eachPair(func(worker, k int) {
		s.eachRowBlock(k, s.backwardY(worker, k), func(transit, own []float32) { copy(transit, own) })
	}, columns)
	rows.boxes = m.group.Deliver(rows.counts)
	s.eachPair(func(worker, k int) { s.backwardX(worker, k, hartley.Pair{}, phi) }, rows, phi)
}

// eachPair calls work for levels k and k+1. Meanwhile the transforms fetch the
// next pair of the spectrum, of any mail, and of the fields that it uses.
func (s *solver) eachPair(work func(worker, k int), mail *transit, uses ...field) {
	s.m.pool.Run(s.levelPairs, func(worker, pair int) {
		k, thread := 2*pair, &s.m.scratch[worker]
		thread.Reset()
		if pair+1 < s.levelPairs {
			if mail != &s.byRows {
				thread.Add(s.spectrum[(k+2)*s.modes:][:2*s.modes])
			}
			for rank := 0; mail != nil && rank < len(mail.boxes); rank++ {
				thread.Add(s.blocks(mail, rank, k+2, 2))
			}
		}
		thread.expect(s.m.inner(), k+2, uses...)
		thread.expect(s.m.inner(), k+3, uses...)
		work(worker, k)
	})
}

func (s *solver) ahead(worker int) *simd.Lookahead { return &s.m.scratch[worker].Lookahead }

func halves(p hartley.Pair) [2][]float32 { return [2][]float32{p.A, p.B} }

// eachRowBlock pairs each rank's rows of levels k and k+1 in byColumns with their place in lines.
func (s *solver) eachRowBlock(k int, lines hartley.Pair, move func(transit, own []float32)) {
	for rank := range s.m.group.Size() {
		first, rows := share(s.m.allRows, s.m.group.Size(), rank)
		for half, own := range halves(lines) {
			move(s.blocks(&s.byColumns, rank, k+half, 1), own[first*s.columns:][:rows*s.columns])
		}
	}
}

// eachColumnBlock calls move with each rank's share of the x wavenumbers of level k,
// row by row: in byRows, or on a single rank in own.
func (s *solver) eachColumnBlock(k int, own []float32, move func(block []float32, first, columns int)) {
	m := s.m
	if m.group.Size() == 1 {
		move(own, 0, m.nx)
		return
	}
	for rank := range m.group.Size() {
		first, columns := share(m.nx, m.group.Size(), rank)
		move(s.blocks(&s.byRows, rank, k, 1), first, columns)
	}
}

func (s *solver) forwardX(worker, k int, source func(dst []float32, k int)) hartley.Pair {
	m, w := s.m, &s.work[worker]
	plane := m.scratch[worker].planes[0]
	for half, lines := range halves(w[0]) {
		if k+half == m.Nz {
			clear(lines)
			continue
		}
		source(plane, k+half)
		simd.Transpose(lines, m.ny, plane[m.index(0, 0):], m.row, m.ny, m.nx)
	}
	s.x.Transform(w[2], w[0], w[1], m.ny, s.ahead(worker))
	for half, lines := range halves(w[2]) {
		s.eachColumnBlock(k+half, halves(w[0])[half], func(block []float32, first, columns int) {
			simd.Transpose(block, columns, lines[first*m.ny:], m.ny, columns, m.ny)
		})
	}
	return w[0]
}

func (s *solver) levels(k int) hartley.Pair {
	return hartley.Pair{A: s.spectrum[k*s.modes:][:s.modes], B: s.spectrum[(k+1)*s.modes:][:s.modes]}
}

func (s *solver) forwardY(worker, k int, lines hartley.Pair) {
	s.y.Transform(s.levels(k), lines, s.work[worker][1], s.columns, s.ahead(worker))
}

func (s *solver) backwardY(worker, k int) hartley.Pair {
	w, spectrum := &s.work[worker], s.levels(k)
	if k+1 == s.m.Nz {
		clear(spectrum.B)
	}
	s.y.Transform(w[2], spectrum, w[1], s.columns, s.ahead(worker))
	return w[2]
}

func (s *solver) backwardX(worker, k int, rows hartley.Pair, phi field) {
	m, w := s.m, &s.work[worker]
	for half, lines := range halves(w[0]) {
		s.eachColumnBlock(k+half, halves(rows)[half], func(block []float32, first, columns int) {
			simd.Transpose(lines[first*m.ny:], m.ny, block, columns, m.ny, columns)
		})
	}
	s.x.Transform(w[2], w[0], w[1], m.ny, s.ahead(worker))
	for half, lines := range halves(w[2]) {
		if k+half < m.Nz {
			plane := phi.at(k + half)
			simd.Transpose(plane[m.index(0, 0):], m.row, lines, m.ny, m.nx, m.ny)
			m.wrap(plane)
		}
	}
}
