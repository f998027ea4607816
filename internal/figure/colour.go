package figure

import (
	"image/color"
	"math"
)

// Colours names a colour map. In each, the lightness of Oklab (Ottosson 2020) changes at an even rate.
type Colours int

// The colour maps.
const (
	Rising Colours = iota // dark violet through red to pale yellow
	Amount                // white through green to dark blue, for water and for what is often absent
	Pale                  // the lighter part of Amount, under arrows
	Signed                // blue through white to red, centred on zero
	Sky                   // dark blue to white, for cloud seen from above
)

// at returns the colour a fraction t of the way along the map.
func (c Colours) at(t float64) color.RGBA {
	switch c {
	case Amount:
		return oklch(1-0.62*t, 0.105*math.Sin(math.Pi/2*min(1.7*t, 1)), 140+125*t)
	case Pale:
		return Amount.at(0.7 * t)
	case Sky:
		return oklch(0.30+0.70*t, 0.07*(1-t), 255)
	case Signed:
		away, hue := math.Abs(2*t-1), 255.0
		if t > 0.5 {
			hue = 32
		}
		return oklch(0.985-0.52*away, 0.14*math.Sin(math.Pi/2*away), hue)
	}
	return oklch(0.40+0.56*t, 0.085+0.065*math.Sin(math.Pi*t), 285+175*t)
}

// oklch converts Oklab's lightness, chroma and hue (degrees) to sRGB.
func oklch(lightness, chroma, hue float64) color.RGBA {
	sin, cos := math.Sincos(hue * math.Pi / 180)
	a, b := chroma*cos, chroma*sin
	l := lightness + 0.3963377774*a + 0.2158037573*b
	m := lightness - 0.1055613458*a - 0.0638541728*b
	s := lightness - 0.0894841775*a - 1.2914855480*b
	l, m, s = l*l*l, m*m*m, s*s*s
	encode := func(x float64) uint8 {
		if x > 0.0031308 {
			return uint8(math.Round(255 * (1.055*math.Pow(min(x, 1), 1/2.4) - 0.055)))
		}
		return uint8(math.Round(255 * 12.92 * max(x, 0)))
	}
	return color.RGBA{
		encode(4.0767416621*l - 3.3077115913*m + 0.2309699292*s),
		encode(-1.2684380046*l + 2.6097574011*m - 0.3413193965*s),
		encode(-0.0041960863*l - 0.7034186147*m + 1.7076147010*s), 255,
	}
}

var (
	black = color.RGBA{0, 0, 0, 255}
	white = color.RGBA{255, 255, 255, 255}
	grey  = color.RGBA{190, 190, 190, 255}
)

// A pen draws lines.
type pen struct {
	colour color.RGBA
	width  float64
	dashes []float64
}

var framePen = pen{colour: black, width: 0.5}

// styled returns the pen of a style, in the colours of Okabe and Ito, and its marker: 0 for none.
func styled(style int) (p pen, marker int) {
	colours := []color.RGBA{black, {0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255}, {230, 159, 0, 255}, {86, 180, 233, 255}}
	dashes := [][]float64{nil, {4.5, 1.8}, {1.2, 1.3}, {5.5, 1.5, 1.2, 1.5}, {9, 2.5}}
	const markers = 5
	if style >= len(dashes) {
		marker = 1 + (style+style/len(dashes)-1)%markers
	}
	return pen{colours[style%len(colours)], 1.1, dashes[style%len(dashes)]}, marker
}

// outline returns the corners of a marker: a circle, a square, a triangle, a diamond or a triangle on its tip.
func outline(marker int, at point, radius float64) []point {
	shape := []struct{ corners, turn, size float64 }{{12, 0, 1}, {4, 45, 1.2}, {3, 90, 1.35}, {4, 0, 1.25}, {3, -90, 1.35}}[(marker-1)%5]
	corners := make([]point, int(shape.corners))
	for i := range corners {
		sin, cos := math.Sincos(2 * math.Pi * (float64(i)/shape.corners + shape.turn/360))
		corners[i] = point{at.x + radius*shape.size*cos, at.y + radius*shape.size*sin}
	}
	return corners
}
