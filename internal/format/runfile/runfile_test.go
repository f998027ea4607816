package runfile

import (
	"math"
	"testing"
)

func TestStatisticsOfKnownSeries(t *testing.T) {
	nan, times := math.NaN(), []float64{0, 10, 20, 30, 40}
	ramp := Series{Time: times, Values: []float64{0, 1, 2, 3, 4}}
	steps := Series{Time: times, Values: []float64{nan, 1, 2, 3, 8}, Interval: true}
	gappy := Series{Time: times, Values: []float64{nan, 5, nan, 7, nan}}
	track := &Run{Time: times, Lat: []float64{-8, -6, -2, 0, 3.999}}
	for name, c := range map[string][2]float64{
		"mean of a ramp":           {ramp.Mean(10, 40), 2.5},
		"mean of intervals":        {steps.Mean(0, 40), 3.5},
		"mean of part of two":      {steps.Mean(25, 40), (0.5*3 + 8) / 1.5},
		"mean over gaps":           {gappy.Mean(0, 40), 6},
		"mean beyond the end":      {ramp.Mean(10, 41), nan},
		"mean to an unknown time":  {ramp.Mean(10, nan), nan},
		"least beyond the end":     {ramp.Min(10, 41), nan},
		"greatest":                 {steps.Max(0, 30), 3},
		"between records":          {ramp.At(13), 1.3},
		"within an interval":       {steps.At(31), 8},
		"running mean":             {steps.Smooth(20).Values[3], 0.25*2 + 0.5*3 + 0.25*8},
		"running mean at the end":  {ramp.Smooth(20).Values[4], 3.5},
		"rate":                     {ramp.Rate().Smooth(20).Mean(0, 40), 0.1},
		"latitude between":         {track.Reaches(-5), 12.5},
		"last latitude, nearly":    {track.Reaches(4), 40},
		"latitude never reached":   {track.Reaches(4.1), nan},
		"depth of a linear stress": {Profile{[]float64{0, 100, 200, 300}, []float64{1, 0.5, 0, 0}}.StressDepth(), 200},
		"stress that never falls":  {Profile{[]float64{0, 100}, []float64{1, 0.5}}.StressDepth(), nan},
		"variable that is missing": {track.Series("lwp").Mean(0, 40), nan},
	} {
		if got, want := c[0], c[1]; math.IsNaN(got) != math.IsNaN(want) || math.Abs(got-want) > 1e-12 {
			t.Errorf("%s: %g, want %g", name, got, want)
		}
	}
}
