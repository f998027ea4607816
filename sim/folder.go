package sim

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"

	"tradewind/internal/atomicfile"
	"tradewind/internal/fault"
)

// The files of a run.
const (
	caseFile       = "case.toml"
	checkpointFile = "checkpoint"
	statsFile      = "stats.nc"
	budgetFile     = "budget.nc"
	mapsFile       = "maps.nc"
	snapshotsFile  = "snapshots.nc"
	compareFile    = "compare.nc" // made from a run, and stale once that is replaced
	partial        = ".partial"   // ends the name of a file until it is whole
)

var (
	outputFiles = []string{statsFile, budgetFile, mapsFile, snapshotsFile, compareFile}
	// ourFiles are all that a run ever replaces or removes.
	ourFiles = append([]string{checkpointFile, caseFile}, outputFiles...)
)

// checkFolder finds, without changing anything, what would keep the job from using its folder.
func checkFolder(job Job, o Options) error {
	if _, err := os.Stat(filepath.Join(job.Dir, lockFile)); err == nil {
		unlock, err := lock(job.Dir)
		if err != nil {
			return err
		}
		unlock()
	}
	return checkContents(job, o)
}

// claimFolder makes and locks the job's folder. It always returns an unlock to call.
func claimFolder(job Job, o Options) (unlock func(), err error) {
	if err := os.MkdirAll(job.Dir, 0o777); err != nil {
		return func() {}, fmt.Errorf("cannot make the run's folder: %w", err)
	}
	if unlock, err = lockToWrite(job.Dir, o.Cluster); err != nil {
		return func() {}, err
	}
	err = checkContents(job, o) // another run may have come and gone since checkFolder
	if err == nil && o.Force {
		err = removeMembers(job.Dir)
	}
	return unlock, err
}

func checkContents(job Job, o Options) error {
	var found []string
	for _, name := range ourFiles {
		_, err := os.Lstat(filepath.Join(job.Dir, name))
		switch {
		case err == nil:
			found = append(found, name)
		case errors.Is(err, syscall.ENOTDIR), errors.Is(err, syscall.ENAMETOOLONG):
			return fault.Inputf("%s cannot be a folder: %w", job.Dir, errors.Unwrap(err))
		}
	}
	switch {
	case len(found) == 0 && ensembleSize(job.Dir) == 0 || o.Force:
		return nil
	case !o.Resume:
		return fault.Inputf("%s already holds a run: give --resume to continue it, --force to replace it, or another folder with -o", job.Dir)
	}
	if err := checkKind(job); err != nil || job.Members > 0 {
		return err
	}
	if found[0] != checkpointFile {
		return fault.Inputf("%s holds %s but no checkpoint to resume from: give --force to start again", job.Dir, strings.Join(found, ", "))
	}
	return checkResumable(job)
}

// removeFiles removes those of the named files that exist, with the suffix added.
func removeFiles(dir string, names []string, suffix string) error {
	for _, name := range names {
		if err := os.Remove(filepath.Join(dir, name+suffix)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

// replaceFile puts a new file in the place of path in one stroke, once it is whole and on the disk.
func replaceFile(path string, write func(io.Writer) error) error {
	return atomicfile.ReplaceVia(path, path+partial, func(name string) error {
		file, err := os.Create(name)
		if err != nil {
			return err
		}
		return cmp.Or(write(file), file.Close())
	})
}
