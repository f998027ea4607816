package netcdf

import "tradewind/internal/atomicfile"

// WriteFile makes a file in one go, with the values that fill puts.
// A file that is already at path stays as it is until the new one is whole.
func WriteFile(path string, s Schema, fill func(*Writer)) error {
	return atomicfile.Replace(path, func(partial string) error {
		w, err := Create(partial, s)
		if err != nil {
			return err
		}
		fill(w)
		return w.Close()
	})
}
