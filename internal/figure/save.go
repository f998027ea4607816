package figure

import (
	"path/filepath"
	"strings"

	"tradewind/internal/atomicfile"
	"tradewind/internal/fault"
)

// Format is a kind of file, named by its extension.
type Format string

// The formats.
const (
	PNG Format = "png"
	SVG Format = "svg"
	PDF Format = "pdf"
)

// PrintDPI is the resolution of a PNG file, in dots an inch, that journals ask for.
const PrintDPI = 300

// ParseFormat takes png, svg or pdf, in any letter case.
func ParseFormat(name string) (Format, error) {
	switch f := Format(strings.ToLower(name)); f {
	case PNG, SVG, PDF:
		return f, nil
	}
	return "", fault.Inputf("a figure's format is png, svg or pdf, not %q", name)
}

// FormatOf returns the format that a file's name asks for.
func FormatOf(path string) (Format, error) {
	f, err := ParseFormat(strings.TrimPrefix(filepath.Ext(path), "."))
	if err != nil {
		return "", fault.Inputf("%s: a figure's name ends in .png, .svg or .pdf", path)
	}
	return f, nil
}

// Render returns the figure's file. Only PNG uses dpi.
func (f Figure) Render(format Format, dpi int) ([]byte, error) {
	switch format {
	case PNG:
		return f.layout().png(dpi)
	case PDF:
		return f.layout().pdf()
	}
	return f.layout().svg()
}

// Save writes the figure in the format of the path's extension.
func (f Figure) Save(path string, dpi int) error {
	format, err := FormatOf(path)
	if err != nil {
		return err
	}
	data, err := f.Render(format, dpi)
	if err != nil {
		return err
	}
	return atomicfile.WriteFile(path, data)
}
