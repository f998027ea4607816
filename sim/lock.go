package sim

import (
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"

	"tradewind/internal/fault"
	"tradewind/sim/internal/comm"
)

const lockFile = ".lock"

// lockToWrite takes the folder for a run. Tasks that one launcher started to work
// apart may be on several machines, whose locks a cluster's file system need not
// share. So they also leave a claim.
func lockToWrite(dir string, cluster Cluster) (unlock func(), err error) {
	launch, several := comm.Launch()
	release, err := lock(dir)
	if err != nil || !several || cluster.Size() > 1 {
		return release, err
	}
	host, _ := os.Hostname()
	withdraw, err := claim(dir, launch, task{host, os.Getpid()})
	if err != nil {
		release()
		return nil, err
	}
	return func() { withdraw(); release() }, nil
}

// lock takes the folder for this process. The system lets go when the process ends, however it does.
func lock(dir string) (unlock func(), err error) {
	file, err := os.OpenFile(filepath.Join(dir, lockFile), os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, fmt.Errorf("cannot write in %s: %w", dir, errors.Unwrap(err))
	}
	// Any other error means a file system without locks, as on some clusters.
	if err := syscall.Flock(int(file.Fd()), syscall.LOCK_EX|syscall.LOCK_NB); errors.Is(err, syscall.EWOULDBLOCK) {
		_ = file.Close()
		return nil, errTaken(dir)
	}
	return func() { _ = file.Close() }, nil
}

func errTaken(dir string) error {
	if _, several := comm.Launch(); several && !comm.HasMPI {
		return fault.Inputf("another run is writing to %s. This build lacks MPI, so each task of the launcher is a run of its own: "+
			"give each its own folder, or build with `go build -tags mpi ./cmd/tradewind` to split one run among them", dir)
	}
	return fault.Inputf("another run is writing to %s", dir)
}

// task is a process on some machine.
type task struct {
	host string
	pid  int
}

// claim keeps the other tasks of a launch out of the folder, with a file that only one can create. The
// file is named after the launch, so that one left by a killed job does not hold up the next job.
func claim(dir, launch string, me task) (withdraw func(), err error) {
	path := filepath.Join(dir, fmt.Sprintf(".claim-%08x", crc32.ChecksumIEEE([]byte(launch))))
	if owner, ok := claimant(path); ok && owner.host == me.host && errors.Is(syscall.Kill(owner.pid, 0), syscall.ESRCH) {
		_ = os.Remove(path)
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrExist) {
		return nil, fmt.Errorf("%w. If that run was killed, remove %s", errTaken(dir), path)
	} else if err != nil {
		return nil, fmt.Errorf("cannot write in %s: %w", dir, errors.Unwrap(err))
	}
	_, _ = fmt.Fprintln(file, me.host, me.pid) // an empty file is a claim too
	_ = file.Close()
	return func() { _ = os.Remove(path) }, nil
}

func claimant(path string) (owner task, ok bool) {
	text, _ := os.ReadFile(path)
	_, err := fmt.Sscanln(string(text), &owner.host, &owner.pid)
	return owner, err == nil && owner.pid > 0
}
