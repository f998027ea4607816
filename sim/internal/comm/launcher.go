package comm

import (
	"os"
	"strconv"
)

// launched returns the number of processes that an MPI launcher says it started, or 0 if none did.
// The names are those of Open MPI, of MPICH and its kin, and of srun.
func launched() int { return firstCount("OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS") }

// RanksHere returns the number of ranks that share this machine, or 1 if the launcher does not say.
func RanksHere() int {
	return max(1, firstCount("OMPI_COMM_WORLD_LOCAL_SIZE", "MPI_LOCALNRANKS", "SLURM_NTASKS_PER_NODE"))
}

func firstCount(variables ...string) int {
	for _, name := range variables {
		if n, err := strconv.Atoi(os.Getenv(name)); err == nil && n > 0 {
			return n
		}
	}
	return 0
}
