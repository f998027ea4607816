//go:build !mpi

package comm

import "tradewind/internal/fault"

// World returns the group of one, or an error if a launcher started several copies.
func World() (group Group, leave func(), err error) {
	if n := launched(); n > 1 {
		return nil, nil, fault.Inputf("started as one of %d ranks, but this build lacks MPI: "+
			"run it without the launcher, or build with `go build -tags mpi ./cmd/tradewind`", n)
	}
	return Single{}, func() {}, nil
}
