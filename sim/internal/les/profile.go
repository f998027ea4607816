package les

import (
	"slices"
	"time"
)

// Profile holds the wall time that each part of the step has taken.
type Profile struct {
	Parts []Part
}

// Part is the time spent in one process.
type Part struct {
	Name string
	Time time.Duration
}

// StartProfile times the steps from now on.
func (m *Model) StartProfile() *Profile {
	m.profile = new(Profile)
	return m.profile
}

// time calls work, and times it unless p is nil.
func (p *Profile) time(name string, work func()) {
	if p == nil {
		work()
		return
	}
	i := slices.IndexFunc(p.Parts, func(part Part) bool { return part.Name == name })
	if i < 0 {
		i, p.Parts = len(p.Parts), append(p.Parts, Part{Name: name})
	}
	start := time.Now()
	work()
	p.Parts[i].Time += time.Since(start)
}
