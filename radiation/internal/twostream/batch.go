package twostream

// The way down leaves these rows in each level, for the way up.
const (
	passRow   = iota // upward flux at the top for each unit at the bottom
	sourceRow        // upward flux at the top if none enters at the bottom
	mirrorRow        // shortwave reflectance of all above the level
	linkRows
)

// Batch is the work space for a set of columns.
type Batch struct {
	// The lower boundary and the sun, one value a column, for the caller to fill.
	SurfaceTemperature, Emissivity, Albedo []float32
	Secant                                 []float32 // of the sun's zenith angle
	Sunlight                               []float32 // on the horizontal, in space, W m-2

	n                    int
	cloudy               []bool
	cells, links, stream []float32
}

// Light is the shortwave of one term at a face, for a unit of sunlight.
type Light struct {
	Direct, Diffuse float32 // downward, over a black surface
	Albedo          float32 // of all above the face, seen from below
}

// Space returns the light of term k at the top of the atmosphere.
func (k *Shortwave) Space() Light { return Light{Direct: k.Share} }

// NewBatch returns a work space for up to the given number of columns.
func NewBatch(levels, columns int) *Batch {
	rows := func(n int) []float32 { return make([]float32, n*columns) }
	return &Batch{
		SurfaceTemperature: rows(1), Emissivity: rows(1), Albedo: rows(1), Secant: rows(1), Sunlight: rows(1),
		cloudy: make([]bool, levels),
		cells:  rows(levels * cellRows), links: rows(levels * linkRows), stream: rows(streamRows),
	}
}

// Load takes in the columns that later calls solve.
func (b *Batch) Load(air *Air) {
	b.n = air.N
	for k := range b.cloudy {
		b.cloudy[k] = describe(b.rows(b.cells, k, cellRows), air.level(k)) > 0
	}
}

// rows returns the count rows that level or face k has in x.
func (b *Batch) rows(x []float32, k, count int) []float32 {
	return x[k*count*b.n:][:count*b.n]
}

// Longwave adds the fluxes of term k to up and down, which lie on the faces.
// The flux sky enters at the top.
func (b *Batch) Longwave(k *Longwave, sky float32, up, down []float32) {
	b.LongwaveDown(k, sky, down)
	longwaveSurface(b.stream, up[:b.n], b.SurfaceTemperature, b.Emissivity, k.Share)
	for level := range b.cloudy {
		longwaveUp(b.stream, b.rows(b.links, level, linkRows), b.rows(up, level+1, 1))
	}
}

// LongwaveDown is the first half of Longwave. It returns the flux at the bottom of the first column.
func (b *Batch) LongwaveDown(k *Longwave, sky float32, down []float32) float32 {
	top := b.rows(down, len(b.cloudy), 1)
	for i := range top {
		b.stream[i] = sky
		top[i] += sky
	}
	for level := len(b.cloudy) - 1; level >= 0; level-- {
		link, total, cells := b.rows(b.links, level, linkRows), b.rows(down, level, 1), b.rows(b.cells, level, cellRows)
		if b.cloudy[level] {
			longwaveCloudy(b.stream, link, total, cells, *k)
		} else {
			longwaveClear(b.stream, link, total, cells, k.Share, k.Gas)
		}
	}
	return b.stream[0]
}

// Shortwave adds the fluxes of term k to up and down, which lie on the faces.
// The light sky, times each column's Sunlight, enters at the top.
func (b *Batch) Shortwave(k *Shortwave, sky Light, up, down []float32) {
	b.ShortwaveDown(k, sky, down)
	shortwaveSurface(b.stream, up[:b.n], down[:b.n], b.Albedo)
	for level := range b.cloudy {
		shortwaveUp(b.stream, b.rows(b.links, level, linkRows), b.rows(up, level+1, 1), b.rows(down, level+1, 1))
	}
}

// ShortwaveDown is the first half of Shortwave. It returns the light at the bottom of the first column.
func (b *Batch) ShortwaveDown(k *Shortwave, sky Light, down []float32) Light {
	n, top := b.n, b.rows(down, len(b.cloudy), 1)
	for i := range top {
		direct, diffuse := sky.Direct*b.Sunlight[i], sky.Diffuse*b.Sunlight[i]
		b.stream[i+directRow*n], b.stream[i+diffuseRow*n], b.stream[i+albedoRow*n] = direct, diffuse, sky.Albedo
		top[i] += direct + diffuse
	}
	for level := len(b.cloudy) - 1; level >= 0; level-- {
		link, total, cells := b.rows(b.links, level, linkRows), b.rows(down, level, 1), b.rows(b.cells, level, cellRows)
		if b.cloudy[level] {
			shortwaveCloudy(b.stream, link, total, cells, b.Secant, *k)
		} else {
			shortwaveClear(b.stream, link, total, cells, b.Secant, k.Gas, k.Rayleigh)
		}
	}
	return Light{b.stream[directRow*n], b.stream[diffuseRow*n], b.stream[albedoRow*n]}
}

// Secant returns the length of the sun's path through a unit of air, for mu the
// cosine of its zenith angle. The Earth's curvature limits it to about 38.
func Secant(mu float64) float32 { return float32(1 / max(mu, 1.0/38)) }
