package validate

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"tradewind/cmd/tradewind/internal/validate/scorecard"
)

var heading = []string{"Case", "Check", "Reference", "Ours", "Accepted", "Verdict"}

// WriteText writes the table in aligned columns, each group on its own.
func (r *Result) WriteText(w io.Writer) error {
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	for _, rows := range r.groups() {
		_, _ = fmt.Fprintln(table, strings.Join(heading, "\t"))
		for _, row := range rows {
			_, _ = fmt.Fprintln(table, strings.Join(cells(row), "\t"))
		}
		_, _ = fmt.Fprintln(table)
	}
	_ = table.Flush() // into memory
	for _, note := range r.Notes {
		text.WriteString(note + "\n")
	}
	_, err := fmt.Fprintln(w, text.String()+r.tally())
	return err
}

// WriteMarkdown writes a heading and a table for each group.
func (r *Result) WriteMarkdown(w io.Writer) error {
	var text strings.Builder
	line := func(texts []string) {
		text.WriteString("| " + strings.NewReplacer("\t", " | ", "|", `\|`, "*", `\*`).Replace(strings.Join(texts, "\t")) + " |\n")
	}
	for _, rows := range r.groups() {
		text.WriteString("### " + rows[0].Group + "\n\n")
		line(heading)
		text.WriteString("|---|---|---|--:|---|---|\n")
		for _, row := range rows {
			line(cells(row))
		}
		text.WriteString("\n")
	}
	for _, note := range r.Notes {
		text.WriteString("- " + note + "\n\n")
	}
	_, err := fmt.Fprintln(w, text.String()+r.tally())
	return err
}

func (r *Result) tally() string {
	return fmt.Sprintf("%d passed, %d missed, %d skipped", r.Passed, r.Missed, r.Skipped)
}

// groups parts the rows by group, in the order of each group's first.
func (r *Result) groups() (groups [][]scorecard.Row) {
	place := make(map[string]int)
	for _, row := range r.Rows {
		if _, ok := place[row.Group]; !ok {
			place[row.Group], groups = len(groups), append(groups, nil)
		}
		groups[place[row.Group]] = append(groups[place[row.Group]], row)
	}
	return groups
}

func cells(r scorecard.Row) []string {
	check, verdict := r.Check, string(r.Verdict)
	if r.Units != "" {
		check += " (" + r.Units + ")"
	}
	if r.Verdict == scorecard.Miss {
		verdict = "MISS"
	}
	if r.Note != "" {
		verdict += ": " + r.Note
	}
	return []string{r.Case, check, r.Reference, ours(r), r.Accepted.String(), verdict}
}

// ours gives the value, and the least and greatest of several seeds.
func ours(r scorecard.Row) string {
	if r.Value == nil {
		return "-"
	}
	text := rounded(*r.Value, r.Accepted)
	if len(r.Seeds) > 0 {
		text += fmt.Sprintf(" (%s to %s)", rounded(slices.Min(r.Seeds), r.Accepted), rounded(slices.Max(r.Seeds), r.Accepted))
	}
	return text
}

// rounded gives three digits, or as many more as show on which side of a limit the value lies.
func rounded(value float64, accepted scorecard.Range) string {
	digits := 3
	if math.Abs(value) >= 999.5 {
		digits = 5
	}
	for ; ; digits++ {
		text := strconv.FormatFloat(value, 'g', digits, 64)
		if shown, _ := strconv.ParseFloat(text, 64); accepted.Holds(shown) == accepted.Holds(value) {
			return text
		}
	}
}
