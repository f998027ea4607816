package netcdf

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"slices"
	"syscall"

	"tradewind/internal/fault"
)

// Writer writes a 64-bit-offset file. Put the values of a record, then call
// EndRecord. The record is counted only once it is whole, so the file can be
// read at any time, also after the process is killed.
//
// A Writer keeps its first error and does nothing after it. EndRecord, Sync,
// Close and Err return it. It serves one goroutine at a time.
type Writer struct {
	path   string
	file   disk
	layout *layout
	slots  []slot
	buffer []byte
	err    error
}

// disk is what a Writer needs of a file.
type disk interface {
	io.WriterAt
	io.Closer
	Sync() error
}

// A slot is a variable being written.
type slot struct {
	*Var
	extent
	written []span // of the open record
}

type span struct{ from, to int }

func (s *slot) len() int { return int(s.size) / s.Type.size() }

func (s *slot) fill() (x float64, declared bool) {
	if x, ok := s.Attrs.Float("_FillValue"); ok {
		return x, true
	}
	return s.Type.defaultFill(), false
}

func newWriter(path string, file disk, vars []*Var, l *layout) *Writer {
	w := &Writer{path: path, file: file, layout: l}
	for i, v := range vars {
		w.slots = append(w.slots, slot{Var: v, extent: l.extents[i]})
	}
	return w
}

// Create starts a file, replacing any at path. Fixed variables hold fill values until they are Put.
func Create(path string, s Schema) (*Writer, error) {
	vars, l, err := s.plan()
	if err != nil {
		return nil, writeError(path, err)
	}
	file, err := os.Create(path)
	if err != nil {
		return nil, writeError(path, err)
	}
	w := newWriter(path, file, vars, l)
	w.write(s.header(vars, l), 0)
	for i := range w.slots {
		if s := &w.slots[i]; !s.record {
			w.fillGaps(s)
		}
	}
	if w.err != nil {
		return nil, w.Close()
	}
	return w, nil
}

// Reopen opens a file that Create made, keeps its first n records and drops the
// rest, so that the next record is number n. It changes nothing if there are fewer.
func Reopen(path string, n int) (*Writer, error) {
	file, err := os.OpenFile(path, os.O_RDWR, 0)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fault.Input(err)
	} else if err != nil {
		return nil, writeError(path, err)
	}
	vars, l, err := readAppendable(file, int64(n))
	if err != nil {
		_ = file.Close()
		return nil, fault.Inputf("%s: %w", path, err)
	}
	w := newWriter(path, file, vars, l)
	w.count(int64(n)) // before the cut, so that the count never exceeds the data
	if w.err == nil && l.recordSize > 0 {
		w.fail(file.Truncate(l.firstRecord() + int64(n)*l.recordSize))
	}
	if w.err != nil {
		return nil, w.Close()
	}
	return w, nil
}

func readAppendable(file *os.File, n int64) ([]*Var, *layout, error) {
	size, err := file.Seek(0, io.SeekEnd)
	if err != nil {
		return nil, nil, err
	}
	f, l, err := readHeader(file, size)
	switch {
	case err != nil:
		return nil, nil, err
	case l.version != 2:
		return nil, nil, errors.New("only a 64-bit-offset file can be continued")
	case n < 0 || n > l.records:
		return nil, nil, fmt.Errorf("cannot go on after record %d: the file has %d", n, l.records)
	case size < l.end(n) || l.recordSize > 0 && size < l.firstRecord():
		return nil, nil, fmt.Errorf("cannot go on after record %d: the file is cut off", n)
	}
	return f.Vars, l, nil
}

// Records returns the number of complete records.
func (w *Writer) Records() int { return int(w.layout.records) }

// Put writes the whole of a fixed variable, or a record variable's share of the
// open record. NaN becomes the fill value.
func (w *Writer) Put(name string, values ...float64) {
	if s := w.slot(name); s != nil && len(values) != s.len() {
		w.fail(fmt.Errorf("variable %q takes %d values, not %d", name, s.len(), len(values)))
	}
	w.PutPart(name, 0, values)
}

// PutPart is like Put for a stretch of values that starts at the flat index
// from: level k of a (time, z, y, x) variable starts at k*ny*nx.
func (w *Writer) PutPart(name string, from int, values []float64) {
	s := w.slot(name)
	if s == nil {
		return
	}
	if from < 0 || len(values) > s.len()-from {
		w.fail(fmt.Errorf("variable %q takes %d values, not %d from index %d", name, s.len(), len(values), from))
		return
	}
	if s.record {
		s.written = append(s.written, span{from, from + len(values)})
	}
	fill, declared := s.fill()
	for chunk := range slices.Chunk(values, chunkSize/s.Type.size()) {
		b := w.buffer[:0]
		for _, x := range chunk {
			if math.IsNaN(x) && declared {
				x = fill
			} else if !s.Type.holds(x) {
				w.fail(fmt.Errorf("variable %q cannot hold the value %g", name, x))
				return
			}
			b = s.Type.encode(b, x)
		}
		w.write(b, w.offset(s, from))
		w.buffer, from = b, from+len(chunk)
	}
}

// EndRecord gives fill values to whatever was not Put, then counts the record.
func (w *Writer) EndRecord() error {
	if w.layout.recordSize == 0 {
		w.fail(errors.New("the file has no record variables"))
	}
	for i := range w.slots {
		if s := &w.slots[i]; s.record {
			w.fillGaps(s)
		}
	}
	w.count(w.layout.records + 1)
	return w.err
}

// Sync waits until the disk holds what has been written.
func (w *Writer) Sync() error {
	if w.err == nil {
		w.fail(w.file.Sync())
	}
	return w.err
}

// Close closes the file. A record that was not ended is not counted.
func (w *Writer) Close() error {
	if err := w.file.Close(); !errors.Is(err, os.ErrClosed) {
		w.fail(err)
	}
	return w.err
}

// slot returns nil after an error.
func (w *Writer) slot(name string) *slot {
	for i := range w.slots {
		if w.err == nil && w.slots[i].Name == name {
			return &w.slots[i]
		}
	}
	w.fail(fmt.Errorf("there is no variable %q", name))
	return nil
}

func (w *Writer) offset(s *slot, index int) int64 {
	offset := s.begin + int64(index)*int64(s.Type.size())
	if s.record {
		offset += w.layout.records * w.layout.recordSize
	}
	return offset
}

// fillGaps writes the fill value wherever nothing was written, and in the padding.
func (w *Writer) fillGaps(s *slot) {
	size, end := s.Type.size(), padded(s.size)
	if s.record {
		end = min(end, w.layout.recordSize)
	}
	fill, _ := s.fill()
	slices.SortFunc(s.written, func(a, b span) int { return cmp.Compare(a.from, b.from) })
	at := 0
	for _, next := range append(s.written, span{from: int(end) / size}) {
		for at < next.from && w.err == nil {
			n := min(next.from-at, chunkSize/size)
			w.buffer = w.buffer[:0]
			for range n {
				w.buffer = s.Type.encode(w.buffer, fill)
			}
			w.write(w.buffer, w.offset(s, at))
			at += n
		}
		at = max(at, next.to)
	}
	s.written = s.written[:0]
}

func (w *Writer) count(records int64) {
	w.write(be.AppendUint32(nil, uint32(records)), countOffset)
	if w.err == nil {
		w.layout.records = records
	}
}

func (w *Writer) write(b []byte, offset int64) {
	if w.err == nil {
		_, err := w.file.WriteAt(b, offset)
		w.fail(err)
	}
}

func (w *Writer) fail(err error) {
	if w.err == nil && err != nil {
		w.err = writeError(w.path, err)
	}
}

func writeError(path string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	if errors.Is(err, syscall.ENOSPC) {
		return fmt.Errorf("cannot write %s: the disk is full (%w)", path, err)
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
