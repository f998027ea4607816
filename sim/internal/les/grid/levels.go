package grid

// ByWholeLevel calls work with each level of a field over the whole domain: AllRows rows of Nx values,
// which work may overwrite. Each rank takes a share of the levels, and fills their part of results.
// Afterwards every rank has all the results. A thread's space must have room for a level.
func (g *Grid) ByWholeLevel(f Field, space [][]float32, results []float64, work func(t *Thread, level []float32, results []float64)) {
	ranks, each := g.Group.Size(), len(results)/g.Nz
	first, mine := Share(g.Nz, ranks, g.Group.Rank())
	sent, received, shares := make([]int, ranks), make([]int, ranks), make([]int, ranks)
	for rank := range ranks {
		_, levels := Share(g.Nz, ranks, rank)
		_, rows := Share(g.AllRows, ranks, rank)
		sent[rank], received[rank], shares[rank] = levels*g.Ny*g.Nx, mine*rows*g.Nx, levels*each
	}
	pack := func(dst []float32, k int) { vec.copyRuns(dst, f.At(k)[g.Origin:], g.Nx, g.Row, g.Ny, g.Nx) }
	for rank, box := range g.Group.Post(sent) {
		lowest, levels := Share(g.Nz, ranks, rank)
		for n := range levels {
			pack(box[n*g.Ny*g.Nx:], lowest+n)
		}
	}
	boxes := g.Group.Deliver(received)
	g.Pool.Run(mine, func(worker, n int) {
		level := space[worker][:g.Nx*g.AllRows]
		if ranks == 1 {
			pack(level, n)
		}
		for rank, box := range boxes {
			firstRow, rows := Share(g.AllRows, ranks, rank)
			copy(level[firstRow*g.Nx:], box[n*rows*g.Nx:][:rows*g.Nx])
		}
		work(&g.Threads[worker], level, results[(first+n)*each:][:each])
	})
	g.Group.AllGather(results[first*each:][:mine*each], results, shares)
}
