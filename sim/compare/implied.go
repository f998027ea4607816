package compare

import (
	"math"

	"tradewind/internal/numeric"
	"tradewind/physics/wind"
)

// Implied holds the parameters that the run's budget implies, each a least-squares
// value over two hours. One is NaN where the wind that it multiplies is zero.
type Implied struct {
	EpsilonX, EpsilonY []float64 // drag and entrainment together, over the bulk wind, s-1
	AlphaU, AlphaV     []float64 // that balance the wind at 10 m (Chiang and Zebiak 2000, eq. 1), s-1
	Drag               []float64 // C_D for the bulk wind and the depth z_int
	Entrainment        []float64 // the run's rate of entrainment of mass, m s-1
	// EffectiveEntrainment is the w_e with which w_e (W_T - W)/h best gives the entrainment term, m s-1.
	EffectiveEntrainment []float64
}

// Means holds the same over a range of records. One is nil where it is undefined.
type Means struct {
	EpsilonX             *float64 `json:"epsilon_x"`
	EpsilonY             *float64 `json:"epsilon_y"`
	AlphaU               *float64 `json:"alpha_u"`
	AlphaV               *float64 `json:"alpha_v"`
	Drag                 *float64 `json:"drag_coefficient"`
	Entrainment          *float64 `json:"we"`
	EffectiveEntrainment *float64 `json:"we_effective"`
	Depth                *float64 `json:"depth"` // z_int, m
	// StorageShare is the root mean square of the storage over that of the large-scale force.
	StorageShare *float64 `json:"storage_share"`
}

// ratio gives a record's part in a coefficient that is one sum over another.
type ratio func(i int) (numerator, denominator float64)

func (q ratio) over(records []int) float64 {
	var above, below float64
	for _, i := range records {
		a, b := q(i)
		above, below = above+a, below+b
	}
	return above / below
}

func (r *run) running(q ratio) []float64 {
	above, below := make([]float64, len(r.time)), make([]float64, len(r.time))
	for i := range above {
		above[i], below[i] = q(i)
	}
	above, below = r.smooth(above), r.smooth(below)
	for i := range above {
		if above[i] /= below[i]; !numeric.Storable(above[i]) {
			above[i] = math.NaN()
		}
	}
	return above
}

const east, north wind.Vector = 1, 1i

func (r *run) epsilon(axis wind.Vector) ratio {
	return func(i int) (float64, float64) {
		w := r.winds.Bulk[i].Dot(axis)
		return -(r.drag[i] + r.entrainment[i]).Dot(axis) * w, w * w
	}
}

func (r *run) alpha(axis wind.Vector) ratio {
	return func(i int) (float64, float64) {
		w := r.winds.Surface[i]
		return (r.lowestForce[i] + r.forcing[i].CoriolisForce(w)).Dot(axis) * w.Dot(axis), w.Dot(axis) * w.Dot(axis)
	}
}

func (r *run) dragCoefficient(i int) (float64, float64) {
	return r.top[i] * r.drag[i].Abs(), r.winds.Bulk[i].Dot(r.winds.Bulk[i])
}

func (r *run) dragVelocity(i int) (float64, float64) {
	return r.top[i] * r.drag[i].Abs(), r.winds.Bulk[i].Abs()
}

func (r *run) effectiveEntrainment(i int) (float64, float64) {
	jump := r.forcing[i].Aloft - r.winds.Bulk[i]
	return r.top[i] * r.entrainment[i].Dot(jump), jump.Dot(jump)
}

func (r *run) implied() Implied {
	return Implied{
		EpsilonX: r.running(r.epsilon(east)), EpsilonY: r.running(r.epsilon(north)),
		AlphaU: r.running(r.alpha(east)), AlphaV: r.running(r.alpha(north)),
		Drag: r.running(r.dragCoefficient), Entrainment: r.smooth(r.we), EffectiveEntrainment: r.running(r.effectiveEntrainment),
	}
}

func (r *run) means(records []int) *Means {
	if len(records) == 0 {
		return nil
	}
	of := func(q ratio) *float64 { return ifFinite(q.over(records)) }
	storage := ratio(func(i int) (float64, float64) {
		return r.storage[i].Dot(r.storage[i]), r.forcing[i].Pressure.Dot(r.forcing[i].Pressure)
	})
	return &Means{
		EpsilonX: of(r.epsilon(east)), EpsilonY: of(r.epsilon(north)), AlphaU: of(r.alpha(east)), AlphaV: of(r.alpha(north)),
		Drag: of(r.dragCoefficient), EffectiveEntrainment: of(r.effectiveEntrainment),
		Entrainment:  of(func(i int) (float64, float64) { return r.we[i], 1 }),
		Depth:        of(func(i int) (float64, float64) { return r.top[i], 1 }),
		StorageShare: ifFinite(math.Sqrt(storage.over(records))),
	}
}
