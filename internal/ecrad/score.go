package ecrad

import (
	"math"

	"tradewind/internal/fault"
	"tradewind/physics"
	"tradewind/radiation"
)

// LayerTop is the height (m) up to which the scheme is scored.
const LayerTop = 3000

// Sample is a column with the fluxes that a reference model gives for it.
type Sample struct {
	Column
	AllSky, ClearSky radiation.Fluxes
	Top              int // the face at LayerTop
}

// ReadReference reads a file that also holds height_hl and ecRad's all-sky and
// clear-sky fluxes. Every fifth column is held out: no fit may see it.
func ReadReference(path string) (training, heldOut []Sample, err error) {
	r, err := open(path)
	if err != nil {
		return nil, nil, err
	}
	defer r.close()
	in := r.input(Overrides{})
	allSky, clearSky := r.fluxes(""), r.fluxes("_clear")
	heights := r.profiles("height_hl", height, r.faces)
	if r.err != nil {
		return nil, nil, r.err
	}
	for c, column := range in.Columns {
		s := Sample{column, allSky[c], clearSky[c], 0}
		for s.Top+1 < r.faces && heights[c][s.Top+1] <= LayerTop {
			s.Top++
		}
		if c%5 == 4 {
			heldOut = append(heldOut, s)
		} else {
			training = append(training, s)
		}
	}
	return training, heldOut, nil
}

func (r *reader) fluxes(suffix string) []radiation.Fluxes {
	var rows [4][][]float64
	for i, name := range fluxNames {
		rows[i] = r.profiles(name+suffix, flux, r.faces)
	}
	fluxes := make([]radiation.Fluxes, r.columns)
	for c := range fluxes {
		var f [4][]float32
		for i := range f {
			for _, x := range rows[i][c] {
				f[i] = append(f[i], float32(x))
			}
		}
		fluxes[c] = radiation.Fluxes{LongwaveUp: f[0], LongwaveDown: f[1], ShortwaveUp: f[2], ShortwaveDown: f[3]}
	}
	return fluxes
}

// Errors are the RMS errors of the longwave or the shortwave below LayerTop.
type Errors struct {
	Divergence    float64 `json:"divergence"`     // of the net flux across the whole layer, W m-2
	Surface       float64 `json:"surface"`        // of the net flux, W m-2
	ClearHeating  float64 `json:"clear_heating"`  // of levels without cloud, K day-1
	CloudyHeating float64 `json:"cloudy_heating"` // of levels with cloud, over the RMS of that heating
}

// Scores are the errors on a set of columns.
type Scores struct {
	Longwave  Errors `json:"longwave"`
	Shortwave Errors `json:"shortwave"`
}

// Limits are the largest errors that the project accepts.
var Limits = Scores{Longwave: Errors{2.5, 3, 0.6, 0.08}, Shortwave: Errors{3, 6, 0.25, 0.20}}

// Score returns the scheme's errors on the held-out columns of a reference file.
func Score(path string) (Scores, error) {
	_, heldOut, err := ReadReference(path)
	if err != nil {
		return Scores{}, err
	}
	scores := Compare(heldOut, func(s Sample) radiation.Fluxes { return s.Solve() })
	if sum := scores.Longwave.sum() + scores.Shortwave.sum(); math.IsNaN(sum) || math.IsInf(sum, 0) {
		return Scores{}, fault.Inputf("%s: the held-out columns need both clear and sunlit cloudy levels below %d m", path, LayerTop)
	}
	return scores, nil
}

func (e Errors) sum() float64 { return e.Divergence + e.Surface + e.ClearHeating + e.CloudyHeating }

// Compare returns the errors of the fluxes that solve gives, which must reach each sample's Top.
func Compare(samples []Sample, solve func(Sample) radiation.Fluxes) Scores {
	var longwave, shortwave tally
	for _, s := range samples {
		f, want := solve(s), s.AllSky
		longwave.add(s, net(f.LongwaveUp, f.LongwaveDown), net(want.LongwaveUp, want.LongwaveDown))
		shortwave.add(s, net(f.ShortwaveUp, f.ShortwaveDown), net(want.ShortwaveUp, want.ShortwaveDown))
	}
	return Scores{longwave.errors(), shortwave.errors()}
}

// net returns the net downward flux.
func net(up, down []float32) []float64 {
	flux := make([]float64, len(up))
	for k := range flux {
		flux[k] = float64(down[k]) - float64(up[k])
	}
	return flux
}

// HeatingPerFlux returns the heating of level k, in K day-1, by each W m-2 that it absorbs.
func (c Column) HeatingPerFlux(k int) float64 {
	return 86400 * physics.Gravity / (physics.Cp * (c.FacePressure[k] - c.FacePressure[k+1]))
}

type squares struct{ sum, count float64 }

func (s *squares) add(x float64) { s.sum, s.count = s.sum+x*x, s.count+1 }
func (s *squares) rms() float64  { return math.Sqrt(s.sum / s.count) }

type tally struct{ divergence, surface, clear, cloudy, cloudySignal squares }

func (t *tally) add(s Sample, got, want []float64) {
	t.divergence.add(got[s.Top] - got[0] - (want[s.Top] - want[0]))
	t.surface.add(got[0] - want[0])
	for k := range s.Top {
		heating := s.HeatingPerFlux(k) * (want[k+1] - want[k])
		miss := s.HeatingPerFlux(k)*(got[k+1]-got[k]) - heating
		if s.Liquid[k] > 0 {
			t.cloudy.add(miss)
			t.cloudySignal.add(heating)
		} else {
			t.clear.add(miss)
		}
	}
}

func (t *tally) errors() Errors {
	return Errors{t.divergence.rms(), t.surface.rms(), t.clear.rms(), t.cloudy.rms() / t.cloudySignal.rms()}
}
