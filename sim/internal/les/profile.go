package les

import "time"

// part is a line of the profile.
type part int

const (
	forcingPart part = iota
	radiationPart
	mixingPart
	surfacePart
	rainPart
	scalarAdvectionPart
	condensationPart
	accelerationPart
	momentumAdvectionPart
	pressurePart
	ledgerPart
	parts
)

var partNames = [parts]string{
	"forcing", "radiation", "mixing", "surface", "rain", "scalar advection", "condensation",
	"stress and buoyancy", "momentum advection", "pressure", "ledger",
}

// Profile holds the wall time that each part of the step has taken.
type Profile struct {
	Parts [parts]Part
}

// Part is the time spent in one process.
type Part struct {
	Name string
	Time time.Duration
}

// StartProfile times the steps from now on.
func (m *Model) StartProfile() *Profile {
	m.profile = new(Profile)
	for p, name := range partNames {
		m.profile.Parts[p].Name = name
	}
	for i := range m.scratch {
		m.scratch[i].watch.on = true
	}
	return m.profile
}

// watch times one thread in a pass that serves several parts.
type watch struct {
	on    bool
	since time.Time
	spent [parts]time.Duration
}

func (w *watch) start() {
	if w.on {
		w.since = time.Now()
	}
}

// charge gives p the time since the last call.
func (w *watch) charge(p part) {
	if w.on {
		now := time.Now()
		w.spent[p] += now.Sub(w.since)
		w.since = now
	}
}

// time calls work. Under a profile its wall time goes to p, or to the parts that
// the threads have charged, in proportion.
func (m *Model) time(p part, work func()) {
	if m.profile == nil {
		work()
		return
	}
	start := time.Now()
	work()
	wall := time.Since(start)
	var spent [parts]time.Duration
	var total time.Duration
	for i := range m.scratch {
		for other, d := range m.scratch[i].watch.spent {
			spent[other], total = spent[other]+d, total+d
		}
		m.scratch[i].watch.spent = [parts]time.Duration{}
	}
	if total == 0 {
		spent[p], total = 1, 1
	}
	for other, d := range spent {
		m.profile.Parts[other].Time += time.Duration(float64(wall) * float64(d) / float64(total))
	}
}
