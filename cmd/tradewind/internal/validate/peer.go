package validate

import (
	"tradewind/internal/format/runfile"
	"tradewind/internal/format/table"
)

// A peerFile holds another model's mean profiles, in the reference folder.
type peerFile struct{ model, path string }

// A peer is those profiles in SI units, by the name of their column.
type peer map[string]runfile.Profile

func readPeer(path string) (peer, error) {
	names := []string{"z", "u", "v", "thl", "qt", "ql", "cloud_fraction", "w2", "w3", "u_flux", "v_flux", "thl_flux", "qt_flux"}
	columns := make([]table.Column, len(names))
	for i, name := range names {
		columns[i] = table.Column{Name: name, Unit: "1", Required: name == "z"}
	}
	t, err := table.Read(path, columns...)
	if err != nil {
		return nil, err
	}
	p := make(peer)
	for _, c := range columns[1:] {
		if t.Has(c) {
			p[c.Name] = runfile.Profile{Z: t.Values(columns[0]), Values: t.Values(c)}
		}
	}
	return p, nil
}
