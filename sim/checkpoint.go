package sim

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"tradewind/internal/fault"
)

// A checkpoint is, in little-endian order: the preamble, the case's text, the
// run's own state, the budgets' sums, the model's state, and the CRC-32C of all
// that. At time 0 the case says everything, and the three states are left out.
type preamble struct {
	Magic      [16]byte
	Version    uint32
	TextLength uint32
	Clock      time.Duration
}

// checkpointVersion rises with any change to what a run or a model saves.
const checkpointVersion = 1

var (
	checkpointMagic = [16]byte([]byte("tradewind state\n"))
	castagnoli      = crc32.MakeTable(crc32.Castagnoli)
	errDamaged      = errors.New("it is cut short or damaged")
)

// checkpoint saves the run. The records that it counts reach the disk first.
func (r *run) checkpoint() error {
	if !r.writes() {
		return r.options.Cluster.Agree(r.model.Save(io.Discard))
	}
	var err error
	for _, o := range r.outputs {
		err = errors.Join(err, o.sync())
	}
	called := false
	if err == nil {
		err = replaceFile(filepath.Join(r.Dir, checkpointFile), func(w io.Writer) error {
			called = true
			return r.writeCheckpoint(w)
		})
	}
	if !called {
		_ = r.model.Save(io.Discard) // the other ranks are in this call
	}
	if err != nil {
		err = fmt.Errorf("cannot write a checkpoint (the last one is kept): %w", err)
	}
	return r.options.Cluster.Agree(err)
}

func (r *run) writeCheckpoint(file io.Writer) error {
	checksum := crc32.New(castagnoli)
	buffer := bufio.NewWriterSize(io.MultiWriter(file, checksum), 1<<16)
	w := unfailing{buffer}
	err := binary.Write(w, binary.LittleEndian, preamble{checkpointMagic, checkpointVersion, uint32(len(r.Text)), r.Clock})
	_, _ = io.WriteString(w, r.Text)
	if r.Clock > 0 {
		err = errors.Join(err, binary.Write(w, binary.LittleEndian, r.saved), r.layer.Save(w), r.model.Save(w))
	}
	if err = errors.Join(err, buffer.Flush()); err != nil {
		return err
	}
	return binary.Write(file, binary.LittleEndian, checksum.Sum32())
}

// unfailing holds back a write's error until Flush, so that rank 0 stays in step with the others.
type unfailing struct{ buffer *bufio.Writer }

func (u unfailing) Write(p []byte) (int, error) {
	_, _ = u.buffer.Write(p)
	return len(p), nil
}

// stored is an open checkpoint whose checksum is right.
type stored struct {
	preamble
	text  string
	state *bufio.Reader
}

// readCheckpoint checks all of a checkpoint before it believes any length in it.
func readCheckpoint(file io.ReaderAt, size int64) (*stored, error) {
	s := new(stored)
	length := size - crc32.Size
	s.state = bufio.NewReaderSize(io.NewSectionReader(file, 0, max(length, 0)), 1<<16)
	switch err := binary.Read(s.state, binary.LittleEndian, &s.preamble); {
	case err != nil:
		return nil, errDamaged
	case s.Magic != checkpointMagic:
		return nil, errors.New("it is not a checkpoint of Tradewind")
	case s.Version != checkpointVersion:
		return nil, fmt.Errorf("it has format %d, and this program reads format %d", s.Version, checkpointVersion)
	}
	checksum, want := crc32.New(castagnoli), make([]byte, crc32.Size)
	if _, err := io.Copy(checksum, io.NewSectionReader(file, 0, length)); err != nil {
		return nil, err
	}
	if _, err := file.ReadAt(want, length); err != nil {
		return nil, err
	}
	if checksum.Sum32() != binary.LittleEndian.Uint32(want) || int64(s.TextLength) > length || s.Clock < 0 {
		return nil, errDamaged
	}
	text := make([]byte, s.TextLength)
	if _, err := io.ReadFull(s.state, text); err != nil {
		return nil, errDamaged
	}
	s.text = string(text)
	return s, nil
}

// openCheckpoint opens the checkpoint in dir. The caller closes the file unless there is an error.
func openCheckpoint(dir string) (*stored, *os.File, error) {
	file, err := os.Open(filepath.Join(dir, checkpointFile))
	if err != nil {
		return nil, nil, err
	}
	var s *stored
	info, err := file.Stat()
	if err == nil {
		s, err = readCheckpoint(file, info.Size())
	}
	if err != nil {
		_ = file.Close()
		return nil, nil, cannotResume(file.Name(), err)
	}
	return s, file, nil
}

func cannotResume(path string, cause error) error {
	return fault.Inputf("cannot resume from %s: %w", path, cause)
}

// checkResumable refuses a job that would not continue the run in its folder.
func checkResumable(job Job) error {
	s, file, err := openCheckpoint(job.Dir)
	if err != nil {
		return err
	}
	_ = file.Close()
	if s.text != job.Text {
		changes, err := job.Changes(s.text)
		if err != nil {
			return cannotResume(file.Name(), err)
		}
		if len(changes) > 0 {
			return fault.Inputf("cannot resume %s with a changed case:\n  %s\nresume with %s as the case, or give --force to start again",
				job.Dir, strings.Join(changes, "\n  "), filepath.Join(job.Dir, caseFile))
		}
	}
	if s.Clock > job.Case.Time.Duration+sliver(job.Case) {
		return fault.Inputf("%s has already reached %v, beyond time.duration = %v", job.Dir, s.Clock, job.Case.Time.Duration)
	}
	return nil
}

// restore loads the checkpoint, if there is one from after time 0.
func (r *run) restore() error {
	cluster := r.options.Cluster
	s, file, err := openCheckpoint(r.Dir)
	if err == nil {
		defer func() { _ = file.Close() }()
	}
	if exists, _, _ := r.vote(!errors.Is(err, fs.ErrNotExist), false, false); !exists {
		return nil
	}
	if err := cluster.Agree(err); err != nil || s.Clock == 0 {
		return err
	}
	if err = r.load(s); err != nil {
		r.saved = saved{}
		err = cannotResume(file.Name(), err)
	}
	return cluster.Agree(err)
}

func (r *run) load(s *stored) error {
	if binary.Read(s.state, binary.LittleEndian, &r.saved) != nil || r.layer.Load(s.state) != nil || r.Clock != s.Clock {
		return errDamaged
	}
	if err := r.model.Load(s.state); err != nil {
		return err
	}
	if _, err := s.state.ReadByte(); err != io.EOF {
		return errors.New("it holds more than this model's state")
	}
	return nil
}
