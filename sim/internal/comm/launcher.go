package comm

import (
	"os"
	"strconv"
)

// launched returns the number of processes that an MPI launcher says it started, or 0 if none did.
func launched() int {
	for _, name := range []string{
		"OMPI_COMM_WORLD_SIZE", // Open MPI
		"PMI_SIZE",             // MPICH, Intel MPI, and srun with PMI
		"SLURM_STEP_NUM_TASKS", // srun
	} {
		if n, err := strconv.Atoi(os.Getenv(name)); err == nil && n > 0 {
			return n
		}
	}
	return 0
}
