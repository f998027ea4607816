package report

import (
	"os"
	"path/filepath"

	"tradewind/internal/fault"
	"tradewind/internal/figure"
)

// Gallery is a folder that takes figures as files.
type Gallery struct {
	Dir     string
	Formats []string // png, svg or pdf
	DPI     int      // of PNG files
	Narrow  bool     // for one column of a page
}

// Prepare checks the settings and makes the folder.
func (g Gallery) Prepare() error {
	if g.DPI < 50 || g.DPI > 1200 {
		return fault.Inputf("--dpi must be from 50 to 1200, not %d", g.DPI)
	}
	if len(g.Formats) == 0 {
		return fault.Inputf("--format needs png, svg or pdf")
	}
	for _, name := range g.Formats {
		if _, err := figure.ParseFormat(name); err != nil {
			return err
		}
	}
	if err := os.MkdirAll(g.Dir, 0o777); err != nil {
		return fault.Inputf("cannot make the folder for the figures: %w", err)
	}
	return nil
}

// Save writes each figure under its name, in each format.
func (g Gallery) Save(figures []figure.Figure) error {
	return inParallel(figures, func(f figure.Figure) error {
		if g.Narrow {
			f = f.Narrow()
		}
		for _, format := range g.Formats {
			if err := f.Save(filepath.Join(g.Dir, f.Name+"."+format), g.DPI); err != nil {
				return err
			}
		}
		return nil
	})
}
