package setting

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
)

// FormatNumber writes the fewest digits that read back as x.
func FormatNumber(x float64) string {
	if x == math.Trunc(x) && math.Abs(x) < 1e15 {
		return strconv.FormatInt(int64(x), 10)
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}

// FormatNumbers writes a list of numbers.
func FormatNumbers(x []float64) string { return FormatList(x, FormatNumber) }

func formatTable(assignments []string) string { return "{" + strings.Join(assignments, ", ") + "}" }

// FormatList writes a list in one line.
func FormatList[T any](items []T, format func(T) string) string {
	words := make([]string, len(items))
	for i, item := range items {
		words[i] = format(item)
	}
	return "[" + strings.Join(words, ", ") + "]"
}

// formatLines writes a list with one item a line.
func formatLines[T any](items []T, format func(T) string) string {
	if len(items) == 0 {
		return "[]"
	}
	var out strings.Builder
	for _, item := range items {
		out.WriteString("  " + format(item) + ",\n")
	}
	return "[\n" + out.String() + "]"
}

// Quote writes a TOML string, whose escapes are fewer than Go's.
func Quote(s string) string {
	var out strings.Builder
	for _, r := range s {
		switch {
		case r == '"' || r == '\\':
			out.WriteString(`\` + string(r))
		case unicode.IsControl(r) || r == '\ufeff': // reading drops a bare byte-order mark
			fmt.Fprintf(&out, `\u%04X`, r)
		default:
			out.WriteRune(r)
		}
	}
	return `"` + out.String() + `"`
}
