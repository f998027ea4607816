package netcdf

import "os"

// WriteFile makes a file in one go, with the values that fill puts.
// A file that is already at path stays as it is until the new one is whole.
func WriteFile(path string, s Schema, fill func(*Writer)) error {
	partial := path + ".partial"
	w, err := Create(partial, s)
	if err != nil {
		return err
	}
	fill(w)
	if err = w.Close(); err == nil {
		err = os.Rename(partial, path)
	}
	if err != nil {
		_ = os.Remove(partial) // the first error says more
	}
	return err
}
