package column

import (
	"encoding/gob"
	"fmt"
	"io"
)

const checkpointVersion = 1

type checkpoint struct {
	Version int
	State   state
}

// Save writes the state.
func (m *Model) Save(w io.Writer) error {
	return gob.NewEncoder(w).Encode(checkpoint{checkpointVersion, m.state})
}

// Load restores what Save wrote.
func (m *Model) Load(r io.Reader) error {
	var saved checkpoint
	if err := gob.NewDecoder(r).Decode(&saved); err != nil {
		return fmt.Errorf("reading the column's state: %w", err)
	}
	if saved.Version != checkpointVersion {
		return fmt.Errorf("the column's state has version %d; this program reads version %d", saved.Version, checkpointVersion)
	}
	if len(saved.State.Rain) != m.levels.Nz {
		return fmt.Errorf("the saved column has %d levels and the case %d", len(saved.State.Rain), m.levels.Nz)
	}
	m.state = saved.State
	m.light.staleSky = true
	m.diagnose()
	return nil
}
