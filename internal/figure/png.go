package figure

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"hash/crc32"
	"image"
	"image/color"
	"image/png"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
)

func (l layout) png(dpi int) ([]byte, error) {
	c := vgimg.NewWith(vgimg.UseWH(vg.Length(l.width), vg.Length(l.height)), vgimg.UseDPI(dpi))
	l.draw(canvas{c})
	var file bytes.Buffer
	if err := png.Encode(&file, reduce(c.Image())); err != nil {
		return nil, err
	}
	return withResolution(file.Bytes(), dpi), nil
}

// reduce keeps an image's 256 commonest colours, which cuts its file to a third. The rest are the blends along edges.
func reduce(img image.Image) image.Image {
	full, ok := img.(*image.RGBA)
	if !ok {
		return img
	}
	pixel := func(i int) uint32 { return binary.BigEndian.Uint32(full.Pix[4*i:]) }
	colour := func(p uint32) color.RGBA { return color.RGBA{uint8(p >> 24), uint8(p >> 16), uint8(p >> 8), 255} }
	small := image.NewPaletted(full.Rect, nil)
	counts := make(map[uint32]int)
	for i := range small.Pix {
		counts[pixel(i)]++
	}
	commonest := slices.SortedFunc(maps.Keys(counts), func(a, b uint32) int { return cmp.Or(counts[b]-counts[a], cmp.Compare(a, b)) })
	index := make(map[uint32]uint8, len(counts))
	for _, p := range commonest {
		// A blend that is near a colour already kept leaves its place to one that is not.
		if c := colour(p); len(small.Palette) == 0 || len(small.Palette) < 256 && (counts[p] > len(small.Pix)/4000 || far(c, small.Palette)) {
			small.Palette = append(small.Palette, c)
		}
		index[p] = uint8(small.Palette.Index(colour(p)))
	}
	for i := range small.Pix {
		small.Pix[i] = index[pixel(i)]
	}
	return small
}

func far(c color.RGBA, from color.Palette) bool {
	near, _ := from.Convert(c).(color.RGBA)
	gap := func(a, b uint8) uint8 { return max(a, b) - min(a, b) }
	return max(gap(c.R, near.R), gap(c.G, near.G), gap(c.B, near.B)) > 12
}

// withResolution adds the pHYs chunk, from which a word processor or LaTeX takes the picture's size.
func withResolution(file []byte, dpi int) []byte {
	const afterHeader = 33
	perMetre := uint32(math.Round(float64(dpi) / 0.0254))
	chunk := append(binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32([]byte("\x00\x00\x00\x09pHYs"), perMetre), perMetre), 1)
	return slices.Insert(file, afterHeader, binary.BigEndian.AppendUint32(chunk, crc32.ChecksumIEEE(chunk[4:]))...)
}
