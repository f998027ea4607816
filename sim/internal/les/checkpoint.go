package les

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"

	"tradewind/sim/config"
)

// A saved state is little-endian: the numbers, and then the fields level by level
// over the whole domain, so it does not depend on the ranks.

// numbers returns the state that is not a field, in the order in which it is saved.
func (m *Model) numbers(steps *float64) []*float64 {
	p, grey := &m.mean.Position, &m.sky.grey
	all := []*float64{steps, &m.lastStep, &p.Time, &p.Latitude, &p.Longitude, &m.mean.Fallout, &m.mean.SurfaceTemperature, &grey.Top, &grey.Base, &grey.Absorption}
	if m.c.Surface.Land.HeatCapacity > 0 {
		all = append(all, &m.sky.absorbed)
	}
	for _, profile := range [][]float64{m.u.ref, m.v.ref, m.thl.ref, m.qt.ref, m.sky.meanRest} {
		for k := range profile {
			all = append(all, &profile[k])
		}
	}
	return all
}

// fields returns the fields that a step remembers.
func (m *Model) fields() []field {
	all := []field{m.u.field, m.v.field, m.w, m.old.u, m.old.v, m.old.w, m.pressure, m.thl.field, m.qt.field}
	if m.c.Microphysics.Rain {
		all = append(all, m.qr)
	}
	if m.c.Radiation.Scheme == config.TwoStream {
		all = append(all, m.sky.rest)
	}
	return all
}

// Save writes all that the next step depends on.
func (m *Model) Save(w io.Writer) error {
	var err error
	write := func(bytes []byte) { // goes on after an error, since the other ranks do
		if err == nil && m.group.Rank() == 0 {
			_, err = w.Write(bytes)
		}
	}
	var bytes []byte
	steps := float64(m.steps)
	for _, x := range m.numbers(&steps) {
		bytes = binary.LittleEndian.AppendUint64(bytes, math.Float64bits(*x))
	}
	write(bytes)
	level := make([]float32, m.nx*m.allRows)
	for _, f := range m.fields() {
		for k := range m.Nz {
			m.gather(level, f.at(k))
			bytes = bytes[:0]
			for _, x := range level {
				bytes = binary.LittleEndian.AppendUint32(bytes, math.Float32bits(x))
			}
			write(bytes)
		}
	}
	return err
}

// Load restores what Save wrote.
func (m *Model) Load(r io.Reader) error {
	var steps float64
	for _, x := range m.numbers(&steps) {
		if err := binary.Read(r, binary.LittleEndian, x); err != nil {
			return fmt.Errorf("reading the LES's profiles: %w", err)
		}
		if math.IsNaN(*x) || math.IsInf(*x, 0) {
			return errors.New("the LES's profiles are not finite")
		}
	}
	m.steps = int64(steps)
	bytes := make([]byte, 4*m.nx*m.allRows)
	for _, f := range m.fields() {
		for k := range m.Nz {
			if _, err := io.ReadFull(r, bytes); err != nil {
				return fmt.Errorf("reading the LES's fields: %w", err)
			}
			for j := range m.ny {
				row, saved := f.at(k)[m.index(0, j):][:m.nx], bytes[4*(m.firstRow+j)*m.nx:]
				for i := range row {
					row[i] = math.Float32frombits(binary.LittleEndian.Uint32(saved[4*i:]))
				}
			}
		}
	}
	m.water.rainReach = m.Nz
	m.diagnose()
	return m.check()
}
