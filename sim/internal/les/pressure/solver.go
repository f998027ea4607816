package pressure

import (
	"tradewind/internal/kernel/simd"
	"tradewind/sim/internal/hartley"
	"tradewind/sim/internal/les/grid"
)

// Solver solves ∇·(ρ∇φ) Δz = source, by Hartley transforms in x and y and a
// tridiagonal system in z for each mode. Levels go through the transforms in
// pairs. A rank transforms its rows along x, and then its share of the
// wavenumbers along y.
type Solver struct {
	g          *grid.Grid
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
func (s *Solver) blocks(t *transit, rank, k, levels int) []float32 {
	n := t.counts[rank] / (2 * s.levelPairs)
	return t.boxes[rank][k*n:][:levels*n]
}

// New lays out a solver for a rank's slab. Start must be called before it is used.
func New(g *grid.Grid, rank, ranks int) *Solver {
	s := &Solver{g: g, levelPairs: (g.Nz + 1) / 2, coupling: make([]float32, g.Nz+1), work: make([][3]hartley.Pair, len(g.Threads))}
	_, s.columns = grid.Share(g.Nx, ranks, rank)
	s.modes = g.AllRows * s.columns
	s.spectrum, s.pivots = g.Take(2*s.levelPairs*s.modes), g.Take(g.Nz*s.modes)
	n := max(s.modes, g.Nx*g.Ny)
	for i := range s.work {
		for p := range s.work[i] {
			s.work[i][p] = hartley.Pair{A: g.Take(n), B: g.Take(n)}
		}
	}
	return s
}

// Start plans the transforms and the transposes. It fails if the grid has a size that cannot be transformed.
func (s *Solver) Start() (err error) {
	g, ranks := s.g, s.g.Group.Size()
	if s.x, err = hartley.NewPlan(g.Nx); err != nil {
		return err
	}
	if s.y, err = hartley.NewPlan(g.AllRows); err != nil {
		return err
	}
	for rank := 0; ranks > 1 && rank < ranks; rank++ {
		_, theirColumns := grid.Share(g.Nx, ranks, rank)
		_, theirRows := grid.Share(g.AllRows, ranks, rank)
		s.byRows.counts = append(s.byRows.counts, 2*s.levelPairs*g.Ny*theirColumns)
		s.byColumns.counts = append(s.byColumns.counts, 2*s.levelPairs*theirRows*s.columns)
	}
	firstColumn, _ := grid.Share(g.Nx, ranks, g.Group.Rank())
	s.factorize(firstColumn)
	return nil
}

// solve puts the solution in phi, with a halo of one cell, for the planes that source fills from uses.
func (s *Solver) solve(phi grid.Field, source func(dst []float32, k int), uses ...grid.Field) {
	g := s.g
	if g.Group.Size() == 1 {
		s.eachPair(func(worker, k int) { s.forwardY(worker, k, s.forwardX(worker, k, source)) }, nil, uses...)
		s.eliminate()
		s.eachPair(func(worker, k int) { s.backwardX(worker, k, s.backwardY(worker, k), phi) }, nil, phi)
		return
	}
	rows, columns := &s.byRows, &s.byColumns
	rows.boxes = g.Group.Post(rows.counts)
	s.eachPair(func(worker, k int) { s.forwardX(worker, k, source) }, rows, uses...)
	columns.boxes = g.Group.Deliver(columns.counts)
	s.eachPair(func(worker, k int) {
		lines := s.work[worker][0]
		s.eachRowBlock(k, lines, func(transit, own []float32) { copy(own, transit) })
		s.forwardY(worker, k, lines)
	}, columns)
	s.eliminate()
	columns.boxes = g.Group.Post(columns.counts)
	s.eachPair(func(worker, k int) {
		s.eachRowBlock(k, s.backwardY(worker, k), func(transit, own []float32) { copy(transit, own) })
	}, columns)
	rows.boxes = g.Group.Deliver(rows.counts)
	s.eachPair(func(worker, k int) { s.backwardX(worker, k, hartley.Pair{}, phi) }, rows, phi)
}

// eachPair calls work for levels k and k+1. Meanwhile the transforms fetch the
// next pair of the spectrum, of any mail, and of the fields that it uses.
func (s *Solver) eachPair(work func(worker, k int), mail *transit, uses ...grid.Field) {
	s.g.Pool.Run(s.levelPairs, func(worker, pair int) {
		k, thread := 2*pair, &s.g.Threads[worker]
		thread.Reset()
		if pair+1 < s.levelPairs {
			if mail != &s.byRows {
				thread.Add(s.spectrum[(k+2)*s.modes:][:2*s.modes])
			}
			for rank := 0; mail != nil && rank < len(mail.boxes); rank++ {
				thread.Add(s.blocks(mail, rank, k+2, 2))
			}
		}
		thread.Expect(s.g.Inner(), k+2, uses...)
		thread.Expect(s.g.Inner(), k+3, uses...)
		work(worker, k)
	})
}

func (s *Solver) ahead(worker int) *simd.Lookahead { return &s.g.Threads[worker].Lookahead }

func halves(p hartley.Pair) [2][]float32 { return [2][]float32{p.A, p.B} }

// eachRowBlock pairs each rank's rows of levels k and k+1 in byColumns with their place in lines.
func (s *Solver) eachRowBlock(k int, lines hartley.Pair, move func(transit, own []float32)) {
	for rank := range s.g.Group.Size() {
		first, rows := grid.Share(s.g.AllRows, s.g.Group.Size(), rank)
		for half, own := range halves(lines) {
			move(s.blocks(&s.byColumns, rank, k+half, 1), own[first*s.columns:][:rows*s.columns])
		}
	}
}

// eachColumnBlock calls move with each rank's share of the x wavenumbers of level k,
// row by row: in byRows, or on a single rank in own.
func (s *Solver) eachColumnBlock(k int, own []float32, move func(block []float32, first, columns int)) {
	g := s.g
	if g.Group.Size() == 1 {
		move(own, 0, g.Nx)
		return
	}
	for rank := range g.Group.Size() {
		first, columns := grid.Share(g.Nx, g.Group.Size(), rank)
		move(s.blocks(&s.byRows, rank, k, 1), first, columns)
	}
}

func (s *Solver) forwardX(worker, k int, source func(dst []float32, k int)) hartley.Pair {
	g, w := s.g, &s.work[worker]
	plane := g.Threads[worker].Planes[0]
	for half, lines := range halves(w[0]) {
		if k+half == g.Nz {
			clear(lines)
			continue
		}
		source(plane, k+half)
		simd.Transpose(lines, g.Ny, plane[g.Index(0, 0):], g.Row, g.Ny, g.Nx)
	}
	s.x.Transform(w[2], w[0], w[1], g.Ny, s.ahead(worker))
	for half, lines := range halves(w[2]) {
		s.eachColumnBlock(k+half, halves(w[0])[half], func(block []float32, first, columns int) {
			simd.Transpose(block, columns, lines[first*g.Ny:], g.Ny, columns, g.Ny)
		})
	}
	return w[0]
}

func (s *Solver) levels(k int) hartley.Pair {
	return hartley.Pair{A: s.spectrum[k*s.modes:][:s.modes], B: s.spectrum[(k+1)*s.modes:][:s.modes]}
}

func (s *Solver) forwardY(worker, k int, lines hartley.Pair) {
	s.y.Transform(s.levels(k), lines, s.work[worker][1], s.columns, s.ahead(worker))
}

func (s *Solver) backwardY(worker, k int) hartley.Pair {
	w, spectrum := &s.work[worker], s.levels(k)
	if k+1 == s.g.Nz {
		clear(spectrum.B)
	}
	s.y.Transform(w[2], spectrum, w[1], s.columns, s.ahead(worker))
	return w[2]
}

func (s *Solver) backwardX(worker, k int, rows hartley.Pair, phi grid.Field) {
	g, w := s.g, &s.work[worker]
	for half, lines := range halves(w[0]) {
		s.eachColumnBlock(k+half, halves(rows)[half], func(block []float32, first, columns int) {
			simd.Transpose(lines[first*g.Ny:], g.Ny, block, columns, g.Ny, columns)
		})
	}
	s.x.Transform(w[2], w[0], w[1], g.Ny, s.ahead(worker))
	for half, lines := range halves(w[2]) {
		if k+half < g.Nz {
			plane := phi.At(k + half)
			simd.Transpose(plane[g.Index(0, 0):], g.Row, lines, g.Ny, g.Nx, g.Ny)
			g.Wrap(plane)
		}
	}
}
