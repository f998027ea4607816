// Package mpitest starts programs under Open MPI, for tests.
package mpitest

import (
	"context"
	"os"
	"os/exec"
	"strconv"
	"syscall"
	"testing"
	"time"

	"tradewind/internal/reference"
)

// Command returns mpirun for that many ranks of a program on this machine, whatever its number of cores.
func Command(t *testing.T, ranks int, program ...string) *exec.Cmd {
	t.Helper()
	if _, err := exec.LookPath("mpirun"); err != nil {
		reference.Missing(t, "mpirun")
	}
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute) // ranks out of step hang
	t.Cleanup(cancel)
	cmd := exec.CommandContext(ctx, "mpirun", append([]string{"--oversubscribe", "--bind-to", "none", "-n", strconv.Itoa(ranks)}, program...)...)
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) } // which it passes on
	cmd.Env = append(os.Environ(),
		"OMPI_ALLOW_RUN_AS_ROOT=1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1", // containers
		"OMPI_MCA_pml=ob1", "OMPI_MCA_btl=^tcp,openib,ofi,uct", // shared memory only, which starts fastest
		"OMPI_MCA_mpi_yield_when_idle=1")
	return cmd
}
