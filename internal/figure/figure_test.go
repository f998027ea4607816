package figure

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"image/color"
	"image/png"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// lightness is CIE L*, which the maps were not made in.
func lightness(c color.RGBA) float64 {
	linear := func(v uint8) float64 { return math.Pow((float64(v)/255+0.055)/1.055, 2.4) }
	return 116*math.Cbrt(0.2126*linear(c.R)+0.7152*linear(c.G)+0.0722*linear(c.B)) - 16
}

func TestLightnessChangesEvenly(t *testing.T) {
	for _, c := range []struct {
		colours  Colours
		from, to float64
	}{{Rising, 0, 1}, {Amount, 0, 1}, {Signed, 0.5, 0}, {Signed, 0.5, 1}} {
		at := func(i int) float64 { return lightness(c.colours.at(mix(c.from, c.to, float64(i)/10))) }
		for i := range 10 {
			if share := 10 * (at(i+1) - at(i)) / (at(10) - at(0)); share < 0.8 || share > 1.2 {
				t.Errorf("%+v: step %d is %.2f of the mean", c, i, share)
			}
		}
	}
}

func TestThirtyStylesDifferWithoutColour(t *testing.T) {
	seen := make(map[string]int)
	for style := range 30 {
		p, marker := styled(style)
		look := fmt.Sprint(p.dashes, marker)
		if other, ok := seen[look]; ok {
			t.Errorf("styles %d and %d look alike", other, style)
		}
		seen[look] = style
	}
}

func TestFieldIsDrawnWhereItsAxesSay(t *testing.T) {
	field := &Field{X: []float64{1, 0}, Y: []float64{0, 1}, Values: []float64{0, 4, -2, math.NaN()}, Colours: Signed, Cells: true}
	f := Figure{Panels: []Panel{{Field: field}}}
	data, err := f.Render(PNG, 144)
	if err != nil {
		t.Fatal(err)
	}
	img, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	l := f.layout()
	p := l.panels[0]
	if p.bands.min != -4 || p.bands.max() != 4 {
		t.Errorf("the colours run from %g to %g, not evenly about zero", p.bands.min, p.bands.max())
	}
	for at, want := range map[point]color.RGBA{{1, 0}: Signed.at(0.5), {1, 1}: Signed.at(1), {0, 0}: Signed.at(4.0 / 15), {0, 1}: grey} {
		pixel := p.at(at.x, at.y)
		if got := color.RGBAModel.Convert(img.At(int(2*pixel.x), int(2*(l.height-pixel.y)))); got != want {
			t.Errorf("at %v the colour is %v, want %v", at, got, want)
		}
	}
}

func TestTicks(t *testing.T) {
	for want, a := range map[string]Axis{
		"|5°S 0°": {Min: -8, Max: 4, Kind: Latitudes}, "|120°E 180° 120°W": {Min: 120, Max: 280, Kind: Longitudes},
		"|0 24 48 72": {Max: 74, Kind: Hours}, "10^{−7} W|−2 0 2": {Label: "W", Min: -3e-7, Max: 3e-7}, "|350 0 10": {Min: -14, Max: 16, Kind: Bearings},
	} {
		if s := a.fit(extent{}, 0, 4); s.Label+"|"+strings.Join(s.labels, " ") != want {
			t.Errorf("%s %v, want %s", s.Label, s.labels, want)
		}
	}
}

func TestCurvesBreakAtGapsAndAtTheFrame(t *testing.T) {
	nan := math.NaN()
	got := box{0, 0, 10, 10}.clip([]point{{1, 5}, {3, 15}, {5, 5}, {6, 5}, {7, nan}, {8, 1}, {9, nan}})
	want := [][]point{{{1, 5}, {2, 10}}, {{4, 10}, {5, 5}, {6, 5}}, {{8, 1}}}
	if !slices.EqualFunc(got, want, slices.Equal) {
		t.Errorf("%v, want %v", got, want)
	}
}

func TestAnyValuesAndLabelsGiveSoundFiles(t *testing.T) {
	value := rapid.OneOf(rapid.Float64Range(-1e30, 1e30), rapid.SampledFrom([]float64{0, 1, 300, 300.0001, 1e-300, math.NaN(), math.Inf(1)}))
	label := rapid.OneOf(rapid.String(), rapid.Just("</text><script>_{<}&"))
	rapid.Check(t, func(t *rapid.T) {
		x := rapid.SliceOfN(value, 1, 5).Draw(t, "x")
		y := rapid.SliceOfN(value, len(x), len(x)).Draw(t, "y")
		text := strings.ReplaceAll(label.Draw(t, "label"), "NaN", "")
		field := &Field{X: []float64{0, 1, 2, 3, 4}[:len(x)], Y: []float64{0}, Values: y, Colours: Colours(rapid.IntRange(0, 3).Draw(t, "colours"))}
		f := Figure{Width: Column, Height: 20, Panels: []Panel{{Title: text, Lines: []Line{{Label: text, X: x, Y: y, Style: 6}}}, {}, {Field: field}}}
		svg, err := f.Render(SVG, 0)
		for decoder := xml.NewDecoder(bytes.NewReader(svg)); err == nil; {
			_, err = decoder.Token()
		}
		if !errors.Is(err, io.EOF) || bytes.Contains(svg, []byte("<script")) || bytes.Contains(svg, []byte("NaN ")) || bytes.Contains(svg, []byte("NaN,")) {
			t.Fatalf("%v in %s", err, svg)
		}
	})
}

func TestBandsAndVeilsLieWhereTheirValuesSay(t *testing.T) {
	ends := []float64{0, 10}
	f := Figure{Columns: 2, Panels: []Panel{
		{X: Axis{Min: 0, Max: 10}, Y: Axis{Min: 1, Max: 1000, Kind: Logarithmic}, Lines: []Line{{X: ends, Y: []float64{20, 20}, Low: []float64{10, 10}, High: []float64{1e4, 1e4}}}},
		{Field: &Field{X: ends, Y: ends, Values: []float64{1, 1, 1, 1}, Veiled: []bool{false, true, false, false}, Min: -1, Max: 1, Colours: Signed}},
	}}
	data, err := f.Render(PNG, 144)
	if err != nil {
		t.Fatal(err)
	}
	img, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	l := f.layout()
	light := func(panel int, x, y float64) float64 {
		pixel := l.panels[panel].at(x, y)
		c, _ := color.RGBAModel.Convert(img.At(int(2*pixel.x), int(2*(l.height-pixel.y)))).(color.RGBA)
		return lightness(c)
	}
	if below, within, beyond := light(0, 8, 0.9), light(0, 8, 1.1), light(0, 8, 3.1); below < 99 || within > 90 || within < 70 || beyond < 99 {
		t.Errorf("the lightness is %g under the band, %g in it, and %g above the frame", below, within, beyond)
	}
	if veiled, plain := light(1, 2, 8), max(light(1, 8, 2), light(1, 2, 2), light(1, 8, 8)); veiled < plain+20 {
		t.Errorf("the lightness is %g under the veil and %g elsewhere", veiled, plain)
	}
	if got := strings.Join(l.panels[0].y.labels, " "); got != "1 10 100 1000" {
		t.Errorf("the marks are %s", got)
	}
}
