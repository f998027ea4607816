package grid

import "time"

// Part is a line of the profile.
type Part int

// The parts.
const (
	ForcingPart Part = iota
	RadiationPart
	MixingPart
	SurfacePart
	RainPart
	ScalarAdvectionPart
	CondensationPart
	AccelerationPart
	MomentumAdvectionPart
	PressurePart
	LedgerPart
	parts
)

var partNames = [parts]string{
	"forcing", "radiation", "mixing", "surface", "rain", "scalar advection", "condensation",
	"stress and buoyancy", "momentum advection", "pressure", "ledger",
}

// Profile holds the wall time that each part of the step has taken.
type Profile struct {
	Parts [parts]Lap
}

// Lap is the time spent in one process.
type Lap struct {
	Name string
	Time time.Duration
}

// StartProfile times the steps from now on.
func (g *Grid) StartProfile() *Profile {
	g.profile = new(Profile)
	for p, name := range partNames {
		g.profile.Parts[p].Name = name
	}
	for i := range g.Threads {
		g.Threads[i].Watch.on = true
	}
	return g.profile
}

// Watch times one thread in a pass that serves several parts.
type Watch struct {
	on    bool
	since time.Time
	spent [parts]time.Duration
}

// Start begins the timing.
func (w *Watch) Start() {
	if w.on {
		w.since = time.Now()
	}
}

// Charge gives p the time since the last call.
func (w *Watch) Charge(p Part) {
	if w.on {
		now := time.Now()
		w.spent[p] += now.Sub(w.since)
		w.since = now
	}
}

// Time calls work. Under a profile its wall time goes to p, or to the parts that
// the threads have charged, in proportion.
func (g *Grid) Time(p Part, work func()) {
	if g.profile == nil {
		work()
		return
	}
	start := time.Now()
	work()
	wall := time.Since(start)
	var spent [parts]time.Duration
	var total time.Duration
	for i := range g.Threads {
		for other, d := range g.Threads[i].Watch.spent {
			spent[other], total = spent[other]+d, total+d
		}
		g.Threads[i].Watch.spent = [parts]time.Duration{}
	}
	if total == 0 {
		spent[p], total = 1, 1
	}
	for other, d := range spent {
		g.profile.Parts[other].Time += time.Duration(float64(wall) * float64(d) / float64(total))
	}
}
