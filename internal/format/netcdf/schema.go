package netcdf

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
)

// Schema describes a file to be written. At most one dimension is unlimited, and
// it comes first in the variables that have it.
type Schema struct {
	Dims  []Dim
	Attrs Attrs
	Vars  []Def
}

// Def describes a variable to be written.
//
// A floating-point variable gets a _FillValue, which stands for NaN and for what
// was never written. As CF asks, a coordinate (a variable named after its one
// dimension) and the bounds of one get none, and NaN in them is an error.
type Def struct {
	Name     string
	Type     Type // Float64 if zero
	Dims     []string
	Units    string // left out if empty
	LongName string // left out if empty
	Attrs    Attrs
}

// resolve turns the definition into the variable that a reader will see.
func (s Schema) resolve(def Def) (*Var, error) {
	v := &Var{Name: def.Name, Type: def.Type}
	if v.Type == 0 {
		v.Type = Float64
	}
	if !v.Type.numeric() || v.Type > Float64 {
		return nil, fmt.Errorf("type %d cannot be written", v.Type)
	}
	for i, name := range def.Dims {
		id := s.dimID(name)
		if id < 0 {
			return nil, fmt.Errorf("there is no dimension %q", name)
		}
		if i > 0 && s.Dims[id].Unlimited {
			return nil, fmt.Errorf("the unlimited dimension %q must come first", name)
		}
		v.Dims = append(v.Dims, s.Dims[id])
	}
	if def.Units != "" {
		v.Attrs = append(v.Attrs, Text("units", def.Units))
	}
	if def.LongName != "" {
		v.Attrs = append(v.Attrs, Text("long_name", def.LongName))
	}
	v.Attrs = append(v.Attrs, def.Attrs...)
	if fill, ok := v.Attrs.Get("_FillValue"); ok {
		if fill.Type != v.Type || len(fill.Values) != 1 {
			return nil, errors.New("_FillValue must be one value of the variable's type")
		}
	} else if v.Type >= Float32 && !s.isAxis(def) {
		v.Attrs = append(v.Attrs, Number("_FillValue", v.Type, v.Type.defaultFill()))
	}
	return v, checkAttrs(v.Attrs)
}

func (s Schema) dimID(name string) int {
	return slices.IndexFunc(s.Dims, func(d Dim) bool { return d.Name == name })
}

// isAxis reports whether def is a coordinate or the bounds of one.
func (s Schema) isAxis(def Def) bool {
	return len(def.Dims) == 1 && def.Dims[0] == def.Name ||
		slices.ContainsFunc(s.Vars, func(d Def) bool { return d.Attrs.Text("bounds") == def.Name })
}

var legalName = regexp.MustCompile(`^[\pL\pN_]([^/[:cntrl:]]*[^/[:cntrl:] ])?$`)

// names are those taken among one list of dimensions, variables or attributes.
type names map[string]bool

func (taken names) add(name string) error {
	if !legalName.MatchString(name) || len(name) > maxName {
		return fmt.Errorf("%q is not a legal NetCDF name", name)
	}
	if taken[name] {
		return fmt.Errorf("%q is defined twice", name)
	}
	taken[name] = true
	return nil
}

func checkAttrs(attrs Attrs) error {
	taken := names{}
	for _, a := range attrs {
		if err := taken.add(a.Name); err != nil {
			return err
		}
		if a.Type < Byte || a.Type > Float64 {
			return fmt.Errorf("attribute %q: type %d cannot be written", a.Name, a.Type)
		}
		for _, x := range a.Values {
			if a.Type < Float32 && !a.Type.holds(x) {
				return fmt.Errorf("attribute %q: %g does not fit its type", a.Name, x)
			}
		}
	}
	return nil
}

func (s Schema) checkDims() error {
	taken, unlimited := names{}, false
	for _, d := range s.Dims {
		if err := taken.add(d.Name); err != nil {
			return err
		}
		if d.Unlimited && unlimited {
			return errors.New("only one dimension can be unlimited")
		}
		if !d.Unlimited && (d.Len < 1 || d.Len > math.MaxInt32) {
			return fmt.Errorf("dimension %q cannot have length %d", d.Name, d.Len)
		}
		unlimited = unlimited || d.Unlimited
	}
	return nil
}

// plan checks the schema and places the variables: first the fixed ones, then a record.
func (s Schema) plan() ([]*Var, *layout, error) {
	if err := errors.Join(s.checkDims(), checkAttrs(s.Attrs)); err != nil {
		return nil, nil, err
	}
	var vars []*Var
	l, taken := &layout{version: 2}, names{}
	for _, def := range s.Vars {
		v, err := s.resolve(def)
		if err = errors.Join(err, taken.add(def.Name)); err != nil {
			return nil, nil, fmt.Errorf("variable %q: %w", def.Name, err)
		}
		e := extentOf(v, 0)
		if padded(e.size) > math.MaxUint32 {
			return nil, nil, fmt.Errorf("variable %q needs more than the format's 4 GiB a record", def.Name)
		}
		vars, l.extents = append(vars, v), append(l.extents, e)
	}
	l.headerSize, l.recordSize = int64(len(s.header(vars, l))), recordSize(l.extents)
	at := l.headerSize
	for _, record := range []bool{false, true} {
		for i, e := range l.extents {
			if e.record == record {
				l.extents[i].begin = at
				at += padded(e.size)
			}
		}
	}
	return vars, l, nil
}

// header encodes the header of a 64-bit-offset file with no records.
func (s Schema) header(vars []*Var, l *layout) []byte {
	h := headerWriter("CDF\x02\x00\x00\x00\x00")
	h.list(tagDims, len(s.Dims))
	for _, d := range s.Dims {
		h.text(d.Name)
		if d.Unlimited {
			d.Len = 0
		}
		h.integer(d.Len)
	}
	h.attrs(s.Attrs)
	h.list(tagVars, len(vars))
	for i, v := range vars {
		h.text(v.Name)
		h.integer(len(v.Dims))
		for _, d := range v.Dims {
			h.integer(s.dimID(d.Name))
		}
		h.attrs(v.Attrs)
		h.integer(int(v.Type))
		h.integer(int(padded(l.extents[i].size)))
		h = be.AppendUint64(h, uint64(l.extents[i].begin))
	}
	return h
}

type headerWriter []byte

func (h *headerWriter) integer(n int) { *h = be.AppendUint32(*h, uint32(n)) }

func (h *headerWriter) pad() { *h = append(*h, make([]byte, -len(*h)&3)...) }

func (h *headerWriter) text(s string) {
	s = strings.ToValidUTF8(s, "\uFFFD")
	h.integer(len(s))
	*h = append(*h, s...)
	h.pad()
}

func (h *headerWriter) list(tag, n int) {
	if n == 0 {
		tag = 0
	}
	h.integer(tag)
	h.integer(n)
}

func (h *headerWriter) attrs(attrs Attrs) {
	h.list(tagAttrs, len(attrs))
	for _, a := range attrs {
		h.text(a.Name)
		h.integer(int(a.Type))
		if a.Type == Char {
			h.text(a.Text)
			continue
		}
		h.integer(len(a.Values))
		for _, x := range a.Values {
			*h = a.Type.encode(*h, x)
		}
		h.pad()
	}
}
