package sim

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"tradewind/internal/format/setting"
	"tradewind/sim/config"
)

// settled returns the job with the Text of its Case, and with Changes set.
func settled(given Job) Job {
	job := given
	job.Text = setting.Format(job.Case.Keys())
	job.Changes = func(saved string) ([]string, error) {
		switch {
		case beganWithText(saved, given.Text):
			return nil, nil
		case given.Changes != nil:
			return given.Changes(saved)
		}
		differences, err := changedKeys(saved, job.Case)
		if errors.Is(err, setting.ErrNotPrinted) {
			err = fmt.Errorf("%w; resume it from the program that began it, with the same Job.Text", err)
		}
		var list []string
		for _, d := range differences {
			if !mayChangeOnResume(d.Key) {
				list = append(list, d.String())
			}
		}
		return list, err
	}
	return job
}

// mayChangeOnResume reports whether a key bears on neither the state nor the records.
func mayChangeOnResume(key string) bool {
	return slices.Contains([]string{"name", "description", "notes", "time.duration", "output.checkpoint", "surface.type", "surface.altitude"}, key) || strings.HasPrefix(key, "compare.")
}

// changedKeys lists the keys in which c differs from the case that a run stored, in any release.
func changedKeys(saved string, c *config.Case) ([]setting.Difference, error) {
	before, _, err := storedKeys(saved)
	if err != nil {
		return nil, err
	}
	return setting.Diff(before, c.Keys()), nil
}

func storedKeys(text string) (keys []setting.Key, version int, err error) {
	stored, err := setting.ReadStored(text)
	if err != nil {
		return nil, 0, err
	}
	var shape config.Case
	for _, name := range stored.Tables("tracers") {
		shape.Tracers = append(shape.Tracers, config.Tracer{Name: name})
	}
	keys, err = stored.Keys(shape.Keys())
	return keys, stored.Version, err
}

// beganWithText reports whether a release up to 0.3.0 stored saved for a job
// with this Text. Those stored the Text unchecked, so saved need not be the case
// that ran, and the same Text is all that tells the same job.
func beganWithText(saved, text string) bool {
	before, version, err := storedKeys(saved)
	if err != nil || version > 1 {
		return err != nil && saved == text
	}
	now, _, err := storedKeys(text)
	return err == nil && len(setting.Diff(before, now)) == 0
}
