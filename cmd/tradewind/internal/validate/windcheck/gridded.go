package windcheck

import (
	"fmt"
	"path/filepath"
	"time"

	"tradewind/cmd/tradewind/internal/wind/windfield"
	"tradewind/internal/format/gridded"
	"tradewind/physics/wind"
	"tradewind/physics/wind/bulk"
	"tradewind/physics/wind/friction"
	"tradewind/physics/wind/kprofile"
)

// season holds what is known for one season. Skills are in the order RFM, ARFM, MLM-N, MLM, MLM-P, Linear.
type season struct {
	name   string
	months gridded.Season
	skills [6]float64 // from a separate calculation on the reference data
	paper  []float64  // Table 1, from other data
	days   [2]float64 // 1/ε_x and 1/ε_y of MLM-P in Table 2
}

var seasons = []season{
	{"DJF", gridded.Season{time.December, time.January, time.February},
		[6]float64{0.678, 0.765, 0.687, 0.931, 0.878, 0.935}, []float64{0.72, 0.80, 0.73, 0.92, 0.91, 0.86}, [2]float64{0.79, 0.33}},
	{"JJA", gridded.Season{time.June, time.July, time.August},
		[6]float64{0.680, 0.775, 0.698, 0.945, 0.886, 0.945}, nil, [2]float64{0.59, 0.35}},
}

func (s *sheet) gridded(reference string) {
	s.skip = reference == ""
	surface, aloft := filepath.Join(reference, "winds", "coads_climatology.cdf"), filepath.Join(reference, "winds", "eraint_uvz.nc")
	for _, known := range seasons {
		var m measured
		if !s.skip {
			s.keep(m.fit(windfield.Source{Surface: []string{surface}, Season: known.months, Region: windfield.Pacific()}, aloft))
		}
		s.tables(known, m)
	}
	for _, c := range []struct{ latitude, u, v float64 }{{1, 0.59, 2.10}, {11, 1.53, 4.23}} {
		var e windfield.Estimate
		if !s.skip {
			source := windfield.Source{Surface: []string{surface}, Season: seasons[0].months, Region: gridded.Region{South: c.latitude, North: c.latitude, East: 360}}
			result, err := windfield.RegressFriction(source, windfield.FrictionOptions{By: windfield.ByLatitude, Model: friction.Standard()})
			if s.keep(err); err == nil {
				e = result.Estimates[0]
			}
		}
		s.near(fmt.Sprintf("Chiang-Zebiak Fig. 1, DJF: α_u at %g°N, 1e-5/s", c.latitude), e.U.Slope*1e5, c.u, 0.05*c.u)
		s.near(fmt.Sprintf("Chiang-Zebiak Fig. 2, DJF: α_v at %g°N, 1e-5/s", c.latitude), e.V.Slope*1e5, c.v, 0.05*c.v)
	}
}

// measured is what the reference data give for a season.
type measured struct {
	skills               [7]float64 // the last is the K-profile model's
	u, v                 wind.Line  // Deser's regression on MLM-P
	surface, entrainment float64    // mean stress scales
}

func (m *measured) fit(source windfield.Source, aloft string) error {
	observed, err := windfield.Observe(source, []string{aloft}, 850e2)
	if err != nil {
		return err
	}
	skill, model := observed.FitBulk(), kprofile.Standard()
	model.Stability = kprofile.Unstable()
	if err := skill.FitKProfile(model, nil); err != nil {
		return err
	}
	for i, fitted := range skill.Models {
		m.skills[i] = fitted.Score.Skill
	}
	m.u, m.v = friction.RegressWithOffsets(observed.Modelled(bulk.Standard().MixedLayer))
	m.surface, m.entrainment = skill.StressScales()
	return nil
}

// tables allows 30% on a value that the paper found from other data.
func (s *sheet) tables(known season, m measured) {
	for i, label := range []string{"RFM", "ARFM", "MLM-N", "MLM", "MLM-P", "Linear"} {
		want := known.skills[i]
		reference := fmt.Sprintf("%.3f", want)
		if known.paper != nil {
			reference += fmt.Sprintf(" (paper %.2f)", known.paper[i])
		}
		s.within(fmt.Sprintf("Stevens Table 1, %s: skill of %s", known.name, label), reference, m.skills[i], want-0.015, want+0.015)
	}
	s.within("Stevens section 4, "+known.name+": skill of the K-profile model", "0.91 in DJF", m.skills[6], 0.88, 1)
	rough := func(where, what string, value, want float64) {
		s.near(fmt.Sprintf("Stevens %s, %s: %s", where, known.name, what), value, want, 0.3*want)
	}
	rough("Table 2", "1/ε_x of MLM-P, days", 1/(m.u.Slope*86400), known.days[0])
	rough("Table 2", "1/ε_y of MLM-P, days", 1/(m.v.Slope*86400), known.days[1])
	rough("eq. 9", "mean u* at the surface, m/s", m.surface, 0.2)
	rough("eq. 9", "mean u* at the top, m/s", m.entrainment, 0.15)
}
