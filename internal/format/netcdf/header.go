package netcdf

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"
)

// The header follows "The NetCDF Classic Format Specification" of Unidata's
// user's guide, and PnetCDF's extension of it to CDF-5.
const (
	tagDims  = 10
	tagVars  = 11
	tagAttrs = 12

	countOffset = 4    // of the number of records
	maxRank     = 1024 // NC_MAX_VAR_DIMS
	maxName     = 256  // NC_MAX_NAME
)

var errCutHeader = errors.New("the file is cut off or damaged: its header runs past its end")

// A headerReader holds every length against the bytes that are left, so that a
// damaged length cannot cause a large allocation. It stops at its first error.
type headerReader struct {
	r       *bufio.Reader
	left    int64
	version byte
	err     error
}

func (h *headerReader) damaged(format string, args ...any) {
	if h.err == nil {
		h.err = fmt.Errorf("the header is damaged: "+format, args...)
	}
}

// bytes reads n bytes and their padding. It returns nil after an error.
func (h *headerReader) bytes(n int64) []byte {
	if h.err == nil && padded(n) > h.left {
		h.err = errCutHeader
	}
	if h.err != nil {
		return nil
	}
	b := make([]byte, padded(n))
	if _, h.err = io.ReadFull(h.r, b); h.err != nil {
		return nil
	}
	h.left -= padded(n)
	return b[:n]
}

// integer reads 4 or 8 bytes without a sign, and saturates at huge.
func (h *headerReader) integer(wide bool) int64 {
	size := int64(4)
	if wide {
		size = 8
	}
	var x uint64
	for _, b := range h.bytes(size) {
		x = x<<8 | uint64(b)
	}
	return int64(min(x, huge))
}

func (h *headerReader) count() int64 { return h.integer(h.version == 5) }

func (h *headerReader) name() string {
	n := h.count()
	if n == 0 || n > maxName {
		h.damaged("a name of %d bytes", n)
	}
	return string(h.bytes(n))
}

func (h *headerReader) kind() Type {
	t := h.integer(false)
	if t < int64(Byte) || t > int64(UInt64) || t > int64(Float64) && h.version < 5 {
		h.damaged("unknown type %d", t)
		return Byte
	}
	return Type(t)
}

// list calls item for each entry of a tagged list.
func (h *headerReader) list(tag int64, item func()) {
	got, n := h.integer(false), h.count()
	if got != tag && (got != 0 || n != 0) {
		h.damaged("tag %d where %d belongs", got, tag)
	}
	for ; n > 0 && h.err == nil; n-- {
		item()
	}
}

func (h *headerReader) dims() (dims []Dim) {
	unlimited := false
	h.list(tagDims, func() {
		d := Dim{Name: h.name(), Len: int(h.count())}
		d.Unlimited = d.Len == 0
		if d.Unlimited && unlimited {
			h.damaged("two unlimited dimensions")
		}
		unlimited = unlimited || d.Unlimited
		dims = append(dims, d)
	})
	return dims
}

func (h *headerReader) attrs() (attrs Attrs) {
	h.list(tagAttrs, func() {
		a := Attr{Name: h.name(), Type: h.kind()}
		size := a.Type.size()
		b := h.bytes(product(h.count(), int64(size)))
		if a.Type == Char {
			a.Text = strings.TrimRight(string(b), "\x00")
		} else {
			for ; len(b) > 0; b = b[size:] {
				a.Values = append(a.Values, a.Type.decode(b))
			}
		}
		attrs = append(attrs, a)
	})
	return attrs
}

// variable reads a variable's entry and the offset of its data.
func (h *headerReader) variable(dims []Dim) (v *Var, begin int64) {
	v = &Var{Name: h.name()}
	rank := h.count()
	if rank > maxRank {
		h.damaged("variable %q has %d dimensions", v.Name, rank)
	}
	for i := int64(0); i < rank && h.err == nil; i++ {
		id := h.count()
		if id >= int64(len(dims)) || i > 0 && dims[id].Unlimited {
			h.damaged("variable %q has an impossible dimension", v.Name)
			break
		}
		v.Dims = append(v.Dims, dims[id])
	}
	v.Attrs, v.Type = h.attrs(), h.kind()
	h.count() // the size, which overflows for large variables and follows from the shape
	return v, h.integer(h.version > 1)
}

// huge is larger than any file. Sizes saturate at it and so never overflow.
const huge = 1 << 60

func product(a, b int64) int64 {
	if b != 0 && a > huge/b {
		return huge
	}
	return a * b
}

func padded(n int64) int64 { return (n + 3) &^ 3 }
