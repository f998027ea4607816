package comm

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// unknownSize stands for the tasks of a launcher that tells their number only to MPI.
const unknownSize = -1

// launched returns the number of tasks that a launcher says it started: 0 if none did, or unknownSize.
// Slurm comes after the launchers of MPI, since they start their helpers on each node with srun.
func launched() int {
	if n := firstCount("OMPI_COMM_WORLD_SIZE", "PMI_SIZE"); n > 0 { // Open MPI; MPICH and its kin
		return n
	}
	if os.Getenv("PMI_PORT") != "" { // MPICH's mpiexec -pmi-port
		return unknownSize
	}
	return firstCount("SLURM_STEP_NUM_TASKS")
}

func firstCount(variables ...string) int {
	for _, name := range variables {
		if n, err := strconv.Atoi(os.Getenv(name)); err == nil && n > 0 {
			return n
		}
	}
	return 0
}

// Launch reports whether this process may be one of several tasks of a launcher. The
// name is the same for all those tasks, and differs from job to job of a batch system.
func Launch() (name string, several bool) {
	for _, variable := range []string{"SLURM_JOB_ID", "SLURM_STEP_ID", "SLURM_RESTART_COUNT", "PBS_JOBID", "LSB_JOBID", "JOB_ID", "PMIX_NAMESPACE"} {
		name += os.Getenv(variable) + " "
	}
	n := launched()
	return name, n > 1 || n == unknownSize
}

// AllTasksAreThis reports whether mpirun started several copies of this very command line, and
// not a shell or a script that may give each task other work. Slurm does not let on which it did.
func AllTasksAreThis() bool {
	if _, several := Launch(); !several {
		return false
	}
	if os.Getenv("OMPI_COMM_WORLD_SIZE") != "" {
		command := os.Getenv("OMPI_COMMAND")
		same := filepath.Base(command) == filepath.Base(os.Args[0]) && os.Getenv("OMPI_ARGV") == strings.Join(os.Args[1:], " ")
		return command == "" || same && firstCount("OMPI_NUM_APP_CTX") <= 1
	}
	// MPICH's mpiexec is the parent of our parent, on the first machine at least.
	if !strings.HasSuffix(commandLine(os.Getppid())[0], "hydra_pmi_proxy") {
		return false
	}
	line := commandLine(parentOf(os.Getppid()))
	options := len(line) - len(os.Args)
	return options > 0 && slices.Equal(line[options+1:], os.Args[1:]) && !slices.Contains(line, ":") &&
		(launched() > 1 || firstCount("MPI_LOCALNRANKS") > 1)
}

// commandLine returns the arguments of a process, or one empty word where there is no /proc.
func commandLine(pid int) []string {
	text, _ := os.ReadFile(fmt.Sprintf("/proc/%d/cmdline", pid))
	return strings.Split(strings.TrimSuffix(string(text), "\x00"), "\x00")
}

func parentOf(pid int) (parent int) {
	text, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	_, rest, _ := strings.Cut(string(text), "\nPPid:")
	_, _ = fmt.Sscan(rest, &parent)
	return parent
}
