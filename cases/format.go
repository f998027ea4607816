package cases

import (
	"fmt"
	"strings"

	"tradewind/sim/config"
)

// Format returns c as TOML with every key filled in. It names no other file,
// and [Load] reads it back as exactly the same case.
func Format(c *config.Case) string {
	var out strings.Builder
	fmt.Fprintf(&out, "version = %d\n", formatVersion)
	heading := ""
	for _, k := range keys(c) {
		group, leaf, nested := strings.Cut(k.name, ".")
		if !nested {
			group, leaf = "", k.name
		}
		if group != heading {
			heading = group
			fmt.Fprintf(&out, "\n[%s]\n", heading)
		}
		lines := []string{leaf + " = " + k.value.format()}
		if f, ok := k.value.(field); ok && len(f.parts()) > 0 {
			lines = f.parts()
			for i := range lines {
				lines[i] = leaf + "." + lines[i]
			}
		}
		out.WriteString(strings.Join(lines, "\n"))
		if unit := k.value.unit(); unit != "" && unit != "1" {
			out.WriteString(" # " + unit)
		}
		out.WriteString("\n")
	}
	return out.String()
}

// Difference is a key on which two cases differ, with both values as TOML.
type Difference struct {
	Key, A, B string
}

// String gives the difference in one line, with long tables cut to where they part.
func (d Difference) String() string {
	a, b := []rune(strings.Join(strings.Fields(d.A), " ")), []rune(strings.Join(strings.Fields(d.B), " "))
	same := 0
	for same < min(len(a), len(b)) && a[same] == b[same] {
		same++
	}
	excerpt := func(s []rune) string {
		const width = 60
		if len(s) > width && same > width/3 {
			s = append([]rune("..."), s[same-width/3:]...)
		}
		if len(s) > width {
			return string(s[:width]) + "..."
		}
		return string(s)
	}
	return fmt.Sprintf("%s: %s -> %s", d.Key, excerpt(a), excerpt(b))
}

// Diff returns the keys on which a and b differ, in the order of [Format].
// Notes are not settings, and are left out.
func Diff(a, b *config.Case) []Difference {
	var differences []Difference
	others := keys(b)
	for i, k := range keys(a) {
		if d := (Difference{k.name, k.value.format(), others[i].value.format()}); d.A != d.B && k.name != "notes" {
			differences = append(differences, d)
		}
	}
	return differences
}
