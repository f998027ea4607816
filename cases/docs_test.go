package cases

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"tradewind/forcing"
	"tradewind/internal/format/setting"
)

func manual(t *testing.T, page string) string {
	t.Helper()
	text, err := os.ReadFile("../docs/" + page)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// tableRows returns the cells of the table rows in text.
func tableRows(text string) (rows [][]string) {
	for line := range strings.Lines(text) {
		if cells := strings.Split(line, "|"); strings.HasPrefix(line, "| ") {
			for i := range cells {
				cells[i] = strings.TrimSpace(cells[i])
			}
			rows = append(rows, cells[1:len(cells)-1])
		}
	}
	return rows
}

// documented returns a key's unit and default as the manual shows them.
func documented(k setting.Key) string {
	shown := "`" + k.Default + "`"
	switch k.Default {
	case setting.Required:
		shown = "required"
	case setting.Derived:
		shown = "see meaning"
	}
	return fmt.Sprintf("%s|%s", k.Value.Unit(), shown)
}

func TestManualListsEveryKey(t *testing.T) {
	_, section, _ := strings.Cut(manual(t, "cases.md"), "\n## Keys\n")
	listed := map[string]string{}
	for _, row := range tableRows(section)[1:] {
		listed[strings.Trim(row[0], "`")] = row[1] + "|" + row[2]
	}
	d := newDraft()
	for _, kind := range d.Tables() {
		kind.Add("NAME")
	}
	d.listKeys()
	for _, k := range d.keys {
		if listed[k.Name] != documented(k) {
			t.Errorf("docs/cases.md has %q for\n%s|%s", listed[k.Name], k.Name, documented(k))
		}
		delete(listed, k.Name)
	}
	for name := range listed {
		t.Errorf("docs/cases.md lists %s, which is no key", name)
	}
}

func blocks(text, language string) (found []string) {
	for _, m := range regexp.MustCompile("(?s)```"+language+"\n(.*?)```").FindAllStringSubmatch(text, -1) {
		found = append(found, m[1])
	}
	return found
}

func TestManualsExamplesLoad(t *testing.T) {
	page := manual(t, "cases.md")
	tables, examples := blocks(page, "csv"), blocks(page, "toml")
	if len(tables) != 2 || len(examples) != 4 {
		t.Fatalf("found %d tables and %d cases", len(tables), len(examples))
	}
	for i, example := range examples {
		c := load(t, write(t, example, "sounding.csv", tables[0], "track.csv", tables[1]))
		if len(c.Notes) > 2*min(1, strings.Count(example, "sounding.csv")) { // notes tell of its cloud, and of the end of the track
			t.Errorf("example %d has notes: %q", i, c.Notes)
		}
		if strings.Contains(example, "sounding.csv") {
			near(t, "surface pressure", c.Reference.SurfacePressure, 101800, 0)
			near(t, "SST after 36 h", c.Surface.Temperature.At(forcing.Position{Time: 36 * 3600}, 0), 293.65, 1e-9)
			near(t, "day of the start", float64(c.Time.Start.Day()), 20, 0)
		}
	}
}
