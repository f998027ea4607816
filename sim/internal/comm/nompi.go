//go:build !mpi

package comm

import "tradewind/internal/fault"

// HasMPI says whether this build can split a run among ranks.
const HasMPI = false

// World returns the group of one, or an error if mpirun started several copies of this command.
func World() (group Group, leave func(), err error) {
	if AllTasksAreThis() {
		return nil, nil, fault.Inputf("started as one of several ranks, but this build lacks MPI: " +
			"run it without the launcher, or build with `go build -tags mpi ./cmd/tradewind`")
	}
	return Single{}, func() {}, nil
}
