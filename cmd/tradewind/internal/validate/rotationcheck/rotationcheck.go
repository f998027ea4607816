// Package rotationcheck repeats the column experiments of Nielsen and Sass (2004)
// and holds the results against their findings.
package rotationcheck

import (
	"context"
	"fmt"

	"tradewind/cmd/tradewind/internal/validate/scorecard"
)

// finding takes what the value is, with its unit, and what the paper found.
func finding(name, reference string, value float64, accepted scorecard.Range) scorecard.Row {
	return scorecard.Row{Group: "column", Case: "Nielsen and Sass", Check: name, Reference: reference, Accepted: accepted}.Judged(value)
}

func positive(name, reference string, value float64) scorecard.Row {
	return finding(name, reference, value, scorecard.Above(0))
}

const (
	tke, holtslag              = "NS_TKE", "NS_HOLTSLAG"
	turned                     = "_TURNED"
	along, against, cold, warm = "NS_ALONG", "NS_AGAINST", "NS_COLD", "NS_WARM"
)

// Check runs twelve columns and returns the findings.
func Check(ctx context.Context) ([]scorecard.Row, error) {
	experiments := []experiment{{along, 40}, {against, 40}, {cold, 40}, {warm, 40}}
	for _, name := range []string{tke, tke + turned, holtslag, holtslag + turned} {
		experiments = append(experiments, experiment{name, 40}, experiment{name, 80})
	}
	outcomes, err := run(ctx, experiments)
	if err != nil {
		return nil, err
	}
	on := func(levels int, name string) outcome { return outcomes[experiment{name, levels}] }
	// least returns the smaller gain of a over b on the two grids.
	least := func(a, b string, of func(outcome) float64) float64 {
		return min(of(on(40, a))-of(on(40, b)), of(on(80, a))-of(on(80, b)))
	}
	angle, flow := func(o outcome) float64 { return o.angle }, func(o outcome) float64 { return o.flow }

	var rows []scorecard.Row
	for _, closure := range []struct{ label, name string }{{"TKE", tke}, {"Holtslag", holtslag}} {
		gain := func(quantity string, of func(outcome) float64) scorecard.Row {
			return positive(fmt.Sprintf("%s: rotation's gain in %s", closure.label, quantity), "an increase", least(closure.name+turned, closure.name, of))
		}
		rows = append(rows, gain("angle, degrees", angle), gain("mass flow, kg/m/s", flow),
			gain("stress, N/m²", func(o outcome) float64 { return o.stress }),
			gain("depth, m", func(o outcome) float64 { return o.depth }),
			finding(closure.label+": cycles of the mass flow in 48 h", "4", on(80, closure.name).cycles, scorecard.Inside(3.5, 4.5)))
	}
	return append(rows,
		// "About" is taken as a fifth either way.
		finding("Holtslag, 40 levels: angle, degrees", "about 30", on(40, holtslag).angle, scorecard.Inside(24, 36)),
		finding("Holtslag, 40 levels: angle with rotation, degrees", "about 52", on(40, holtslag+turned).angle, scorecard.Inside(41.6, 62.4)),
		positive("Holtslag's angle less TKE's, degrees", "Holtslag's is larger", least(holtslag, tke, angle)),
		positive("TKE's mass flow less Holtslag's, kg/m/s", "Holtslag's is smaller", least(tke, holtslag, flow)),
		positive("Cold advection widens the angle by, degrees", "wider", on(40, cold).angle-on(40, tke).angle),
		positive("Warm advection narrows the angle by, degrees", "narrower", on(40, tke).angle-on(40, warm).angle),
		positive("Stress with the thermal wind along, less the next largest, N/m²", "largest",
			on(40, along).stress-max(on(40, against).stress, on(40, cold).stress, on(40, warm).stress)),
	), nil
}
