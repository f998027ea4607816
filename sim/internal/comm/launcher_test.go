package comm

import (
	"strings"
	"testing"
)

func TestLaunchersAreToldApart(t *testing.T) {
	for environment, want := range map[string]int{
		"":                               0,
		"SLURM_JOB_ID=7 SLURM_NTASKS=64": 0, // a batch script, outside srun
		"SLURM_STEP_NUM_TASKS=4":         4,
		"SLURM_STEP_NUM_TASKS=2 OMPI_COMM_WORLD_SIZE=64": 64, // mpirun starts a helper on each node with srun
		"SLURM_STEP_NUM_TASKS=2 PMI_SIZE=64":             64,
		"SLURM_STEP_NUM_TASKS=1 PMI_PORT=node1:4000":     unknownSize,
	} {
		t.Run(environment, func(t *testing.T) {
			for _, name := range []string{"SLURM_STEP_NUM_TASKS", "OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "PMI_PORT"} {
				t.Setenv(name, "")
			}
			for setting := range strings.FieldsSeq(environment) {
				name, value, _ := strings.Cut(setting, "=")
				t.Setenv(name, value)
			}
			if _, several := Launch(); launched() != want || several != (want != 0) {
				t.Errorf("%d tasks, several: %t; want %d", launched(), several, want)
			}
		})
	}
}
