// Package windtable reads the tables that the wind models take: observed profiles, and forcing along a track.
package windtable

import (
	"fmt"
	"slices"

	"tradewind/internal/fault"
	"tradewind/internal/format/table"
	"tradewind/physics/wind"
	"tradewind/physics/wind/twolayer"
)

// ReadProfile returns the winds of a table by height, up to ceiling (m) unless that is nil, with
// notes on what was left out or assumed. The rows may come in any order.
func ReadProfile(path string, ceiling *float64) (observations []twolayer.Observation, notes []string, err error) {
	all, err := table.Read(path, table.Height.Require(), table.U, table.V, table.Speed, table.Direction)
	if err != nil {
		return nil, nil, err
	}
	if err := all.ResolveWind(); err != nil {
		return nil, nil, err
	}
	rows, err := all.Complete(table.Height, table.U, table.V)
	if err != nil {
		return nil, nil, err
	}
	notes = gapNotes(all, rows)
	z, u, v := rows.Values(table.Height), rows.Values(table.U), rows.Values(table.V)
	ground := 0.0
	if all.Sounding {
		ground = z[0] // levels below the station have no wind
		z[0] += 10
		notes = append(notes, fmt.Sprintf("heights count from the station, at %g m, whose own wind is taken as that at 10 m", ground))
	}
	for i := range z {
		if ceiling == nil || z[i]-ground <= *ceiling {
			observations = append(observations, twolayer.Observation{Z: z[i] - ground, Wind: wind.UV(u[i], v[i])})
		}
	}
	if observations == nil {
		return nil, nil, fault.Inputf("%s has no wind up to %g m", path, *ceiling)
	}
	if ceiling == nil && slices.Max(z)-ground > 5000 {
		notes = append(notes, "levels far above any boundary layer weigh on the fit; leave them out with --max-height")
	}
	return observations, notes, nil
}

func gapNotes(all, kept *table.Table) []string {
	if all.Len() == kept.Len() {
		return nil
	}
	return []string{fmt.Sprintf("%d of %d rows are left out for their gaps", all.Len()-kept.Len(), all.Len())}
}
