package sim

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"

	"tradewind/internal/atomicfile"
	"tradewind/internal/format/netcdf"
)

// openFiles readies the folder and the output files for the run's present time.
func (r *run) openFiles() error {
	if err := removeFiles(r.Dir, ourFiles, partial); err != nil {
		return err
	}
	if r.fresh() {
		if err := removeFiles(r.Dir, outputFiles, ""); err != nil {
			return err
		}
	}
	for _, o := range r.outputs {
		var err error
		if path := filepath.Join(r.Dir, o.name); r.fresh() {
			o.file, err = r.create(path, o)
		} else {
			o.file, err = r.reopen(path, o)
		}
		if err != nil {
			return err
		}
	}
	return replaceFile(filepath.Join(r.Dir, caseFile), func(w io.Writer) error {
		_, err := io.WriteString(w, r.Text)
		return err
	})
}

func (r *run) create(path string, o *output) (*netcdf.Writer, error) {
	schema, axes := r.schema(o)
	file, err := netcdf.Create(path, schema)
	if err != nil {
		return nil, err
	}
	for _, a := range axes {
		file.Put(a.name, a.values...)
	}
	return file, nil // it keeps any error for its first record
}

// reopen drops the records that came after the checkpoint. If the case has changed, as for
// a longer run, or the notes have, or an earlier release wrote fewer variables, it copies the rest under a new header.
func (r *run) reopen(path string, o *output) (*netcdf.Writer, error) {
	file, err := netcdf.Reopen(path, o.records(r.state))
	if err != nil {
		return nil, fmt.Errorf("cannot resume: %w", err)
	}
	old, err := netcdf.Open(path)
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	defer func() { _ = old.Close() }()
	if schema, _ := r.schema(o); old.Attrs.Text("case") == r.Text && old.Attrs.Text(notesAttribute) == r.notesIn(o) && len(old.Vars) == len(schema.Vars) {
		return file, nil
	}
	_ = file.Close()
	err = atomicfile.ReplaceVia(path, path+partial, func(name string) error {
		file, err := r.create(name, o)
		if err != nil {
			return err
		}
		return errors.Join(copyRecords(file, old), file.Close())
	})
	if err != nil {
		return nil, err
	}
	return netcdf.Reopen(path, old.Records())
}

// copyRecords copies a 3D field level by level, to hold little in memory.
func copyRecords(to *netcdf.Writer, from *netcdf.File) error {
	for record := range from.Records() {
		for _, v := range from.Vars {
			if len(v.Dims) == 0 || !v.Dims[0].Unlimited {
				continue
			}
			start, count, levels := make([]int, len(v.Dims)), v.Shape(), 1
			start[0], count[0] = record, 1
			if len(count) == 4 {
				levels, count[1] = count[1], 1
			}
			for k := range levels {
				if k > 0 {
					start[1] = k
				}
				values, err := v.Slab(start, count)
				if err != nil {
					return err
				}
				to.PutPart(v.Name, k*len(values), values)
			}
		}
		if to.EndRecord() != nil {
			return nil // Close reports it
		}
	}
	_ = to.Sync()
	return nil
}
