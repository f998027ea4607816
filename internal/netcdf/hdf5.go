package netcdf

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unsafe"
)

// libnetcdf holds the functions of netcdf.h that reading needs.
type libnetcdf struct {
	open         func(path string, mode int32, id *int32) int32
	close        func(id int32) int32
	strerror     func(status int32) string
	inq          func(id int32, dims, vars, attrs, unlimited *int32) int32
	inqDimIDs    func(id int32, n *int32, dims []int32, parents int32) int32
	inqUnlimited func(id int32, n *int32, dims []int32) int32
	inqDim       func(id, dim int32, name []byte, length *uint) int32
	inqVar       func(id, v int32, name []byte, t *Type, rank *int32, dims []int32, attrs *int32) int32
	inqAttName   func(id, v, attr int32, name []byte) int32
	inqAtt       func(id, v int32, name string, t *Type, length *uint) int32
	getAttText   func(id, v int32, name string, into []byte) int32
	getAttDouble func(id, v int32, name string, into []float64) int32
	getAttString func(id, v int32, name string, into []*byte) int32
	getDouble    func(id, v int32, start, count []int, into []float64) int32
	getText      func(id, v int32, start, count []int, into []byte) int32
	getString    func(id, v int32, start, count []int, into []*byte) int32
	freeString   func(n int, texts []*byte) int32
}

// hdf5 reads the root group of a NetCDF-4 file.
type hdf5 struct {
	nc  *libnetcdf
	id  int32
	err error // the first of this call
}

func (h *hdf5) ok(status int32) bool {
	if status != 0 && h.err == nil {
		h.err = fmt.Errorf("the file is cut off or damaged (%s)", h.nc.strerror(status))
	}
	return h.err == nil
}

var libraryLock = make(chan struct{}, 1) // libnetcdf is not thread-safe

func (h *hdf5) call(do func()) error {
	libraryLock <- struct{}{}
	defer func() { <-libraryLock }()
	h.err = nil
	do()
	return h.err
}

func openHDF5(path string) (*File, error) {
	nc, err := library()
	if err != nil {
		return nil, err
	}
	// libnetcdf would take a path such as http://a/b for an address.
	if path, err = filepath.Abs(path); err != nil {
		return nil, err
	}
	h := &hdf5{nc: nc}
	f := &File{store: h}
	if err := h.call(func() { h.ok(nc.open(path, 0, &h.id)) }); err != nil {
		return nil, err
	}
	if err := h.call(func() { h.describe(f) }); err != nil {
		return nil, errors.Join(err, h.Close())
	}
	return f, nil
}

func (h *hdf5) describe(f *File) {
	const global = -1
	var nDims, nVars, nAttrs, nUnlimited int32
	if !h.ok(h.nc.inq(h.id, &nDims, &nVars, &nAttrs, nil)) {
		return
	}
	ids, unlimited := make([]int32, nDims), make([]int32, nDims)
	if !h.ok(h.nc.inqDimIDs(h.id, &nDims, ids, 0)) || !h.ok(h.nc.inqUnlimited(h.id, &nUnlimited, unlimited)) {
		return
	}
	name := make([]byte, maxName+1)
	for _, id := range ids {
		var length uint
		h.ok(h.nc.inqDim(h.id, id, name, &length))
		f.Dims = append(f.Dims, Dim{cString(name), int(min(length, huge)), slices.Contains(unlimited[:nUnlimited], id)})
	}
	f.Attrs = h.attrs(global, nAttrs)
	dims := make([]int32, maxRank)
	for id := range nVars {
		v, rank := &Var{}, int32(0)
		if !h.ok(h.nc.inqVar(h.id, id, name, &v.Type, &rank, dims, &nAttrs)) {
			return
		}
		v.Name, v.Attrs = cString(name), h.attrs(id, nAttrs)
		for _, dim := range dims[:rank] {
			i := slices.Index(ids, dim)
			if i < 0 {
				h.err = fmt.Errorf("the file is damaged: variable %q has an impossible dimension", v.Name)
				return
			}
			v.Dims = append(v.Dims, f.Dims[i])
		}
		f.Vars = append(f.Vars, v)
	}
}

// attrs leaves out attributes of compound and other user-defined types.
func (h *hdf5) attrs(v, n int32) (attrs Attrs) {
	name := make([]byte, maxName+1)
	for i := range n {
		if !h.ok(h.nc.inqAttName(h.id, v, i, name)) {
			return nil
		}
		a, length := Attr{Name: cString(name)}, uint(0)
		if !h.ok(h.nc.inqAtt(h.id, v, a.Name, &a.Type, &length)) {
			return nil
		}
		switch {
		case a.Type == Char:
			text := make([]byte, length)
			h.ok(h.nc.getAttText(h.id, v, a.Name, text))
			a.Text = strings.TrimRight(string(text), "\x00")
		case a.Type == String:
			texts := make([]*byte, length)
			if h.ok(h.nc.getAttString(h.id, v, a.Name, texts)) {
				a.Type, a.Text = Char, strings.Join(h.take(texts), "\n")
			}
		case a.Type.numeric():
			a.Values = make([]float64, length)
			h.ok(h.nc.getAttDouble(h.id, v, a.Name, a.Values))
		default:
			continue
		}
		attrs = append(attrs, a)
	}
	return attrs
}

func cString(b []byte) string {
	text, _, _ := bytes.Cut(b, []byte{0})
	return string(text)
}

// take copies strings that the library allocated, and frees them.
func (h *hdf5) take(pointers []*byte) []string {
	texts := make([]string, len(pointers))
	for i, p := range pointers {
		n := 0
		for p != nil && *(*byte)(unsafe.Add(unsafe.Pointer(p), n)) != 0 {
			n++
		}
		texts[i] = string(unsafe.Slice(p, n))
	}
	h.ok(h.nc.freeString(len(pointers), pointers))
	return texts
}

func (h *hdf5) numbers(v *Var, start, count []int, into []float64) error {
	return h.call(func() { h.ok(h.nc.getDouble(h.id, int32(v.id), start, count, into)) })
}

func (h *hdf5) chars(v *Var, into []byte) error {
	return h.call(func() { h.ok(h.nc.getText(h.id, int32(v.id), make([]int, len(v.Dims)), v.Shape(), into)) })
}

func (h *hdf5) strings(v *Var, n int) (texts []string, err error) {
	err = h.call(func() {
		pointers := make([]*byte, n)
		if h.ok(h.nc.getString(h.id, int32(v.id), make([]int, len(v.Dims)), v.Shape(), pointers)) {
			texts = h.take(pointers)
		}
	})
	return texts, err
}

func (h *hdf5) Close() error {
	return h.call(func() {
		if h.id < 0 {
			h.err = os.ErrClosed
			return
		}
		h.ok(h.nc.close(h.id))
		h.id = -1 // the library gives the number to the next file
	})
}
