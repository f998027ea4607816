package netcdf

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
)

// A layout says where the data of a classic file lie.
type layout struct {
	version    byte
	extents    []extent // one for each variable
	recordSize int64
	records    int64 // as the header counts them
	headerSize int64
}

// An extent is the place of a fixed variable, or of a record variable's first record.
type extent struct {
	begin, size int64 // bytes, without padding
	record      bool
}

func extentOf(v *Var, begin int64) extent {
	e := extent{begin: begin, size: int64(v.Type.size())}
	for _, d := range v.Dims {
		if d.Unlimited {
			e.record = true
		} else {
			e.size = product(e.size, int64(d.Len))
		}
	}
	return e
}

// recordSize adds up the record variables. A single one has no padding.
func recordSize(extents []extent) int64 {
	var sum, last, n int64
	for _, e := range extents {
		if e.record {
			sum, last, n = min(sum+padded(e.size), huge), e.size, n+1
		}
	}
	if n == 1 {
		return last
	}
	return sum
}

// end returns the least size of a file with n records.
func (l *layout) end(n int64) int64 {
	end := l.headerSize
	for _, e := range l.extents {
		if !e.record {
			end = max(end, e.begin+e.size)
		} else if n > 0 {
			end = max(end, e.begin+product(n-1, l.recordSize)+e.size)
		}
	}
	return end
}

// firstRecord returns the offset of the records, or huge if there can be none.
func (l *layout) firstRecord() int64 {
	first := int64(huge)
	for _, e := range l.extents {
		if e.record {
			first = min(first, e.begin)
		}
	}
	return first
}

// overlaps reports whether variables share bytes with each other or with the header.
func (l *layout) overlaps() bool {
	first, end := l.firstRecord(), l.headerSize
	for _, e := range slices.SortedFunc(slices.Values(l.extents), func(a, b extent) int { return cmp.Compare(a.begin, b.begin) }) {
		if e.record && l.records == 0 { // SciPy gives these all one offset
			continue
		}
		if e.begin < end || e.record && e.begin+e.size > first+l.recordSize || !e.record && e.begin > first {
			return true
		}
		end = e.begin + e.size
	}
	return false
}

// readHeader parses the header of a classic file of the given size.
func readHeader(r io.ReaderAt, size int64) (*File, *layout, error) {
	h := &headerReader{r: bufio.NewReader(io.NewSectionReader(r, 0, size)), left: size}
	magic := h.bytes(4)
	if !isClassic(magic) {
		return nil, nil, errors.New("not a classic NetCDF file")
	}
	if h.version = magic[3]; h.version != 1 && h.version != 2 && h.version != 5 {
		return nil, nil, fmt.Errorf("unknown version %d of the NetCDF format", h.version)
	}
	l := &layout{version: h.version, records: h.count()}
	f := &File{Dims: h.dims(), Attrs: h.attrs()}
	h.list(tagVars, func() {
		v, begin := h.variable(f.Dims)
		f.Vars, l.extents = append(f.Vars, v), append(l.extents, extentOf(v, begin))
	})
	if h.err != nil {
		return nil, nil, h.err
	}
	l.headerSize, l.recordSize = size-h.left, recordSize(l.extents)
	if l.recordSize == 0 {
		l.records = 0
	} else if h.version < 5 && l.records == math.MaxUint32 { // streamed: the size tells
		l.records = max(size-l.firstRecord(), 0) / l.recordSize
	}
	if l.overlaps() {
		return nil, nil, errors.New("the header is damaged: its variables overlap")
	}
	return f, l, nil
}

// classic reads the data of a CDF-1, CDF-2 or CDF-5 file.
type classic struct {
	*os.File
	*layout
}

func openClassic(file *os.File) (*File, error) {
	size, err := file.Seek(0, io.SeekEnd)
	if err != nil {
		return nil, err
	}
	f, l, err := readHeader(file, size)
	if err != nil {
		return nil, err
	}
	// A run may have added a record since the size was taken.
	if size, err = file.Seek(0, io.SeekEnd); err != nil {
		return nil, err
	}
	if need := l.end(l.records); size < need {
		return nil, fmt.Errorf("the file is cut off or damaged: it has %d bytes and its header describes %d", size, need)
	}
	for _, d := range f.Dims {
		if int64(d.Len) > max(size, maxUnstored) {
			return nil, fmt.Errorf("the header is damaged: dimension %q has length %d in a file of %d bytes", d.Name, d.Len, size)
		}
	}
	setRecords(f.Dims, l.records)
	for _, v := range f.Vars {
		setRecords(v.Dims, l.records)
	}
	f.store = classic{file, l}
	return f, nil
}

func setRecords(dims []Dim, n int64) {
	for i := range dims {
		if dims[i].Unlimited {
			dims[i].Len = int(n)
		}
	}
}

// chunkSize bounds the buffers of reading and writing. It is a multiple of every type's size.
const chunkSize = 1 << 16

// scan passes the stored bytes of a slab to use, in order and in whole values.
func (c classic) scan(v *Var, start, count []int, use func([]byte)) error {
	e := c.extents[v.id]
	strides := make([]int64, len(v.Dims))
	stride := int64(v.Type.size())
	run, outer := stride, len(v.Dims) // the dimensions from outer on form one run of bytes
	offset := e.begin
	for d := len(v.Dims) - 1; d >= 0; d-- {
		if v.Dims[d].Unlimited {
			stride = c.recordSize
		}
		if outer == d+1 && run == stride {
			run, outer = run*int64(count[d]), d
		}
		strides[d] = stride
		offset += int64(start[d]) * stride
		stride *= int64(v.Dims[d].Len)
	}
	buffer := make([]byte, min(run, chunkSize))
	for index := make([]int, outer); ; {
		for done := int64(0); done < run; done += chunkSize {
			b := buffer[:min(run-done, chunkSize)]
			if _, err := c.ReadAt(b, offset+done); err == io.EOF {
				return errors.New("the file has become shorter since it was opened")
			} else if err != nil {
				return err
			}
			use(b)
		}
		d := outer - 1
		for ; d >= 0 && index[d] == count[d]-1; d-- {
			offset -= int64(index[d]) * strides[d]
			index[d] = 0
		}
		if d < 0 {
			return nil
		}
		index[d]++
		offset += strides[d]
	}
}

func (c classic) read(v *Var, start, count []int, n int) (stored response, err error) {
	if v.Type == Char {
		err = c.scan(v, start, count, func(b []byte) { stored.Chars = append(stored.Chars, b...) })
		return stored, err
	}
	stored.Numbers = make([]float64, 0, n)
	err = c.scan(v, start, count, func(b []byte) {
		for size := v.Type.size(); len(b) > 0; b = b[size:] {
			stored.Numbers = append(stored.Numbers, v.Type.decode(b))
		}
	})
	return stored, err
}
