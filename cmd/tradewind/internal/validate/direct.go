package validate

import (
	"context"
	"math"
	"path/filepath"

	"tradewind/cmd/tradewind/internal/flux"
	"tradewind/cmd/tradewind/internal/validate/rotationcheck"
	"tradewind/cmd/tradewind/internal/validate/windcheck"
	"tradewind/internal/ecrad"
)

// A direct group needs no run's folder. Its rows take the reference folder, or "" for none.
type direct struct {
	group string
	rows  func(ctx context.Context, reference string) ([]Row, error)
}

var directs = []direct{{"flux", fluxRows}, {"radiation", radiationRows}, {"wind", windRows}, {"column", rotationRows}}

const needsReference = "needs --reference"

func fluxRows(_ context.Context, reference string) (rows []Row, err error) {
	var misfits []flux.Misfit
	if reference != "" {
		if misfits, err = flux.Score(filepath.Join(reference, "coare", "coare35.csv")); err != nil {
			return nil, err
		}
	}
	for i, name := range []string{"stress over max(1%, 2e-4 N/m²)", "sensible heat over max(1%, 0.3 W/m²)", "latent heat over max(1%, 0.3 W/m²)"} {
		row := Row{Group: "flux", Case: "COARE", Check: "worst error of " + name, Reference: "COARE 3.5", Accepted: atMost(1)}
		if reference == "" {
			rows = append(rows, row.without(Skipped, needsReference))
		} else {
			rows = append(rows, row.judged(misfits[i].Worst))
		}
	}
	return rows, nil
}

func radiationRows(_ context.Context, reference string) (rows []Row, err error) {
	var scores ecrad.Scores
	if reference != "" {
		if scores, err = ecrad.Score(filepath.Join(reference, "radiation", "columns.nc")); err != nil {
			return nil, err
		}
	}
	band := func(name string, got, limit ecrad.Errors, ecCKD ...string) {
		add := func(what, units string, value, limit float64) {
			row := Row{Group: "radiation", Case: name, Check: "RMS from RRTMG of " + what, Units: units, Reference: "ecCKD " + ecCKD[0], Accepted: atMost(limit)}
			if ecCKD = ecCKD[1:]; reference == "" {
				rows = append(rows, row.without(Skipped, needsReference))
			} else {
				rows = append(rows, row.judged(value))
			}
		}
		add("the flux divergence over 0-3 km", "W/m²", got.Divergence, limit.Divergence)
		add("the net flux at the surface", "W/m²", got.Surface, limit.Surface)
		add("the heating of clear levels", "K/day", got.ClearHeating, limit.ClearHeating)
		add("the heating of cloudy levels", "%", 100*got.CloudyHeating, math.Round(100*limit.CloudyHeating))
	}
	band("longwave", scores.Longwave, ecrad.Limits.Longwave, "1.0", "0.4", "0.27", "1.5")
	band("shortwave", scores.Shortwave, ecrad.Limits.Shortwave, "1.6", "1.1", "0.07", "13")
	return rows, nil
}

func windRows(_ context.Context, reference string) (rows []Row, err error) {
	checks, err := windcheck.Rows(reference)
	for _, c := range checks {
		row := Row{Group: "wind", Case: "wind models", Check: c.Name, Reference: c.Reference, Accepted: limits(c.Low, c.High)}
		if c.Skipped {
			rows = append(rows, row.without(Skipped, needsReference))
		} else {
			rows = append(rows, row.judged(c.Value))
		}
	}
	return rows, err
}

func rotationRows(ctx context.Context, _ string) (rows []Row, err error) {
	findings, err := rotationcheck.Check(ctx)
	for _, f := range findings {
		rows = append(rows, Row{Group: "column", Case: "Nielsen and Sass", Check: f.Name, Reference: f.Reference, Accepted: inside(f.Low, f.High)}.judged(f.Value))
	}
	return rows, err
}

// inside is limits without the ends.
func inside(low, high float64) Range {
	r := limits(low, high)
	r.Strict = true
	return r
}

// limits makes a range of which one end may be infinite.
func limits(low, high float64) Range {
	switch {
	case math.IsInf(low, -1):
		return atMost(high)
	case math.IsInf(high, 1):
		return atLeast(low)
	}
	return between(low, high)
}
