//go:build mpi

package comm

import (
	"os"
	"testing"

	"tradewind/internal/mpitest"
)

func TestGroupOverMPI(t *testing.T) {
	if launched() > 0 {
		t.Setenv("OMPI_COMM_WORLD_LOCAL_SIZE", "") // as under srun
		g, leave, err := World()
		if err != nil {
			t.Fatal(err)
		}
		defer leave()
		if g.Size() != launched() || RanksHere(g) != launched() {
			t.Errorf("%d ranks and %d here, want %d", g.Size(), RanksHere(g), launched())
		}
		exercise(t, g)
		exerciseMail(t, g, sharedBytes/4/8) // too long for shared memory, but for the shortest
		exercise(t, g)
		return
	}
	for _, ranks := range []int{2, 3} {
		if out, err := mpitest.Command(t, ranks, os.Args[0], "-test.run=^TestGroupOverMPI$").CombinedOutput(); err != nil {
			t.Errorf("%d ranks: %v\n%s", ranks, err, out)
		}
	}
}
