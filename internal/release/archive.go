package main

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// contents maps each name in an archive to the file that it is read from.
type contents map[string]string

// packed is the date of every file, so that the same source gives the same bytes.
var packed = time.Date(2000, time.January, 1, 0, 0, 0, 0, time.UTC)

// add enters a file, or all the files below a folder, under name.
func (c contents) add(name, source string) error {
	return filepath.WalkDir(source, func(file string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			c[name+filepath.ToSlash(strings.TrimPrefix(file, source))] = file
		}
		return err
	})
}

// pack returns a gzipped tar file that unpacks into one folder.
func (c contents) pack(folder string) ([]byte, error) {
	var out bytes.Buffer
	zipper := gzip.NewWriter(&out)
	archive := tar.NewWriter(zipper)
	for _, name := range slices.Sorted(maps.Keys(c)) {
		if err := appendFile(archive, path.Join(folder, name), c[name]); err != nil {
			return nil, err
		}
	}
	err := errors.Join(archive.Close(), zipper.Close())
	return out.Bytes(), err
}

func appendFile(archive *tar.Writer, name, source string) error {
	info, err := os.Stat(source)
	if err != nil {
		return err
	}
	data, err := os.ReadFile(source)
	if err != nil {
		return err
	}
	header := tar.Header{Name: name, Size: int64(len(data)), Mode: 0o644, ModTime: packed}
	if info.Mode()&0o100 != 0 {
		header.Mode = 0o755
	}
	if err := archive.WriteHeader(&header); err != nil {
		return err
	}
	_, err = archive.Write(data)
	return err
}
