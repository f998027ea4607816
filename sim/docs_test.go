package sim

import (
	"os"
	"regexp"
	"strings"
	"testing"
)

// documented is what the manual's tables say of a variable.
type documented struct {
	units    string
	averaged bool
}

// manualSection returns the variables in the tables under a heading of docs/output.md.
func manualSection(t *testing.T, heading string) map[string]documented {
	t.Helper()
	text, err := os.ReadFile("../docs/output.md")
	must(t, err)
	_, section, _ := strings.Cut(string(text), "\n## "+heading+"\n")
	section, _, _ = strings.Cut(section, "\n## ")
	variables, name := make(map[string]documented), regexp.MustCompile("`(\\w+)`")
	var header []string
	for line := range strings.Lines(section) {
		cells := strings.Split(line, "|")
		switch {
		case line[0] != '|':
			header = nil
			continue
		case header == nil:
			header = cells
		}
		for i, cell := range cells {
			var d documented
			if units, ok := strings.CutPrefix(header[i], " † "); ok {
				d = documented{strings.TrimSpace(units), true}
			} else if header[i] == " Variable " {
				d = documented{strings.TrimSpace(cells[i+1]), strings.Contains(line, "†")}
			} else {
				continue
			}
			for _, match := range name.FindAllStringSubmatch(cell, -1) {
				variables[match[1]] = d
			}
		}
	}
	return variables
}

func TestManualListsEveryVariableWithItsUnits(t *testing.T) {
	job := rainyJob(t, "time.duration=3m", "forcing.geostrophic_u=5", "tracers.NAME.lifetime=1h")
	finish(t, job, Options{Threads: 1}, newModel)
	for _, name := range []string{statsFile, budgetFile, mapsFile, snapshotsFile} {
		listed := manualSection(t, name)
		for variable, d := range manualSection(t, "In every file") {
			listed[variable] = d
		}
		for _, v := range open(t, job, name).Vars {
			want := documented{v.Units(), strings.HasSuffix(v.Attrs.Text("cell_methods"), "time: mean")}
			if strings.HasPrefix(v.Name, "time") {
				want.units = "s"
			}
			if listed[v.Name] != want {
				t.Errorf("%s: the manual has %s as %+v, the file as %+v", name, v.Name, listed[v.Name], want)
			}
			delete(listed, v.Name)
		}
		for variable := range listed {
			t.Errorf("%s lacks %s, which the manual lists", name, variable)
		}
	}
}
