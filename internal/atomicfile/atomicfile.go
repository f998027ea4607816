// Package atomicfile writes a file under another name and then renames it, so
// that the old file stays until the new one is whole and on the disk.
package atomicfile

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"tradewind/internal/interrupt"
)

// WriteFile replaces the file at path with one that holds data.
func WriteFile(path string, data []byte) error {
	return Replace(path, func(partial string) error { return os.WriteFile(partial, data, 0o666) })
}

// Replace has write make and close a file at partial, and puts that in the place
// of path. No other process uses the same partial name.
func Replace(path string, write func(partial string) error) error {
	return ReplaceVia(path, fmt.Sprintf("%s.%d.partial", path, os.Getpid()), write)
}

// ReplaceVia is [Replace] with a partial name of the caller's, which must be on
// the file system of path and in no other process's use.
func ReplaceVia(path, partial string, write func(partial string) error) error {
	defer interrupt.Hold()()
	err := write(partial)
	if err == nil {
		err = sync(partial, os.O_WRONLY)
	}
	if err == nil {
		err = os.Rename(partial, path)
	}
	if err != nil {
		_ = os.Remove(partial) // the first error says more
		return err
	}
	_ = sync(filepath.Dir(path), os.O_RDONLY) // not every file system can
	return nil
}

func sync(path string, mode int) error {
	file, err := os.OpenFile(path, mode, 0)
	if err != nil {
		return err
	}
	return errors.Join(file.Sync(), file.Close())
}
