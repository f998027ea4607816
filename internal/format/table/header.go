package table

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"tradewind/internal/format/units"
)

// A header is a line read as column names.
type header struct {
	line    line
	sep     separator
	cells   []cell
	claims  []claim // for each cell, the wanted columns that it may be
	matched int     // the number of cells with a claim
}

// A claim says that a cell of the header names a wanted column.
type claim struct {
	cell, column int
	unit         string // as the cell states it
	rank         int    // the highest wins
}

// fold reduces a name to its letters and digits.
func fold(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, strings.ReplaceAll(name, "*", "star"))
}

// A vocabulary finds wanted columns by name.
type vocabulary struct {
	columns []Column
	byName  map[string][]int
}

func newVocabulary(columns []Column) vocabulary {
	v := vocabulary{columns, map[string][]int{}}
	for i, c := range columns {
		for _, name := range append([]string{c.Name}, c.Aliases...) {
			if key := fold(name); !slices.Contains(v.byName[key], i) {
				v.byName[key] = append(v.byName[key], i)
			}
		}
	}
	return v
}

var bracketed = regexp.MustCompile(`(?s)^([^(\[]+)[(\[](.*)[)\]]$`)

// namedUnits are the names of Wyoming's soundings, which fix their units.
var namedUnits = map[string]string{"sknt": "knot", "dwpt": "C", "mixr": "g/kg"}

// claims reads a cell as a name, a name and a unit in brackets, or a name that ends in a unit.
func (v vocabulary) claims(text string) (claims []claim) {
	const maxName = 120
	if len(text) > maxName {
		return nil
	}
	text = narrow(text)
	name, unit := text, ""
	if m := bracketed.FindStringSubmatch(text); m != nil {
		name, unit = strings.TrimSpace(m[1]), statedUnit(m[2])
	}
	if before, ok := strings.CutSuffix(name, "%"); ok && unit == "" {
		name, unit = before, "%"
	}
	for _, i := range v.byName[fold(name)] {
		if v.columns[i].answersTo(name, unit) {
			claims = append(claims, v.claim(i, name, unit))
		}
	}
	for at, r := range text {
		if len(claims) > 0 || !strings.ContainsRune(" _/,-.°\n", r) {
			continue
		}
		for _, i := range v.byName[fold(text[:at])] {
			unit := statedUnit(strings.TrimLeft(text[at:], " _/,-.\n"))
			if _, err := v.columns[i].parseUnit(unit); err == nil && !isNumber(unit) && v.columns[i].answersTo(text[:at], "") {
				claims = append(claims, v.claim(i, text[:at], unit))
			}
		}
	}
	return claims
}

// answersTo settles an alias of one letter, which many quantities share: "T" and
// "t (K)" are no times, and "r (hPa)" is no mixing ratio.
func (c Column) answersTo(name, unit string) bool {
	if len(name) > 1 || strings.EqualFold(name, c.Name) {
		return true
	}
	if _, err := units.Parse(unit); err == nil {
		_, err = c.parseUnit(unit)
		return err == nil
	}
	return name != "T" || slices.Contains(c.Aliases, name)
}

// narrow replaces the full-width characters of East Asian keyboards with ASCII.
func narrow(text string) string {
	return strings.Map(func(r rune) rune {
		if r >= '！' && r <= '～' {
			return r - '！' + '!'
		}
		return r
	}, text)
}

// statedUnit strips a unit of its brackets, and returns "" for a mere placeholder.
func statedUnit(text string) string {
	text = strings.TrimSpace(narrow(text))
	if n := len(text) - 1; n > 0 && strings.IndexByte("([", text[0]) >= 0 && strings.IndexAny(text, ")]") == n {
		text = strings.TrimSpace(text[1:n])
	}
	if len(text) > 3 && strings.EqualFold(text[:3], "in ") {
		text = text[3:]
	}
	if text == "-" || strings.EqualFold(text, "UTC") {
		return ""
	}
	return text
}

// claim ranks a match: by a unit that suits, then the column's own name, then the
// letter case of a single letter, which tells T from t.
func (v vocabulary) claim(column int, name, unit string) claim {
	c, rank := v.columns[column], 0
	if unit == "" {
		rank += 4
	} else if _, err := c.parseUnit(unit); err == nil || strings.Contains(unit, ":") { // or a form, as in hh:mm
		rank += 4
	}
	if fold(name) == fold(c.Name) {
		rank += 2
	}
	if len(name) > 1 || name == c.Name || slices.Contains(c.Aliases, name) {
		rank++
	}
	return claim{column: column, unit: unit, rank: rank}
}

func (v vocabulary) header(l line, sep separator) *header {
	h := &header{line: l, sep: sep}
	for _, c := range sep.split(l.uncommented().text) {
		if n := len(h.cells) - 1; sep.isSpacing() && n >= 0 && strings.IndexAny(c.text, "([") == 0 {
			h.cells[n].text, h.cells[n].to = h.cells[n].text+" "+c.text, c.to
		} else {
			h.cells = append(h.cells, c)
		}
	}
	for len(h.cells) > 0 && h.cells[len(h.cells)-1].text == "" {
		h.cells = h.cells[:len(h.cells)-1]
	}
	for i, c := range h.cells {
		claims := v.claims(c.text)
		for _, claim := range claims {
			claim.cell = i
			h.claims = append(h.claims, claim)
		}
		h.matched += min(len(claims), 1)
	}
	return h
}

// findHeader returns the line that best names the wanted columns, and the lines
// after it. A title may hold some of the names too, so a line counts for more if
// numbers follow it in as many columns.
func (v vocabulary) findHeader(lines []line) (best *header, rest []line) {
	const maxPreamble, enoughRows = 2000, 20
	bestScore, bestAt := 0, 0
	for i, l := range lines[:min(len(lines), maxPreamble)] {
		if bestScore >= fitScore && i > bestAt+enoughRows {
			break
		}
		if bestScore >= fitScore && !l.isComment() && best.holdsNumbers(texts(best.sep.split(l.text))) {
			bestScore |= 1 // its rows have begun: being a comment no longer counts against it
		}
		for _, sep := range separators {
			h := v.header(l, sep)
			if score := h.score(lines[i+1:]); score > bestScore {
				best, rest, bestScore, bestAt = h, lines[i+1:], score, i
			}
		}
	}
	return best, rest
}

const fitScore = 1 << 20

func (h *header) score(after []line) int {
	if h.matched == 0 {
		return 0
	}
	score := 2 * h.matched
	if !h.line.isComment() {
		score++
	}
	if countNumbers(texts(h.cells)) > 0 { // such as "latitude, 43.1"
		return score
	}
	const lookAhead = 4 // a row of units, and a few that do not fit
	seen := 0
	for _, l := range after {
		if l.isComment() {
			continue
		}
		if cells, err := h.cellsOf(l); err == nil && h.holdsNumbers(cells) {
			return score + fitScore
		}
		if seen++; seen == lookAhead {
			break
		}
	}
	return score
}

// holdsNumbers reports whether a column with a wanted name holds a number.
func (h *header) holdsNumbers(cells []string) bool {
	return slices.ContainsFunc(h.claims, func(c claim) bool { return c.cell < len(cells) && looksNumeric(cells[c.cell]) })
}

// assign gives each wanted column its cell of the header, or nil.
func (v vocabulary) assign(h *header, units []string) ([]*claim, error) {
	claims := slices.Clone(h.claims)
	for i, c := range claims {
		if c.unit != "" || units == nil {
			continue
		}
		if unit := statedUnit(units[c.cell]); unit != "" {
			claims[i] = v.claim(c.column, h.cells[c.cell].text, unit)
			claims[i].cell, claims[i].unit = c.cell, ""
			if !v.columns[c.column].answersTo(h.cells[c.cell].text, unit) {
				claims[i].rank = -1
			}
		}
	}
	slices.SortStableFunc(claims, func(a, b claim) int { return cmp.Compare(b.rank, a.rank) })
	assigned, taken := make([]*claim, len(v.columns)), make([]bool, len(h.cells))
	for i, c := range claims {
		switch first := assigned[c.column]; {
		case taken[c.cell] || c.rank < 0:
		case first == nil:
			assigned[c.column], taken[c.cell] = &claims[i], true
		case first.rank == c.rank:
			return nil, fmt.Errorf("columns %d (%q) and %d (%q) both give %s: remove or rename one",
				first.cell+1, h.cells[first.cell].text, c.cell+1, h.cells[c.cell].text, v.columns[c.column].Name)
		}
	}
	for i, c := range v.columns {
		if c.Required && assigned[i] == nil {
			return nil, fmt.Errorf("no column for %s: the header has %s", describe(c), clip(strings.Join(texts(h.cells), ", "), 200))
		}
	}
	return assigned, nil
}

// describe names a column and its first aliases.
func describe(c Column) string {
	if len(c.Aliases) == 0 {
		return c.Name
	}
	return fmt.Sprintf("%s (or %s)", c.Name, strings.Join(c.Aliases[:min(len(c.Aliases), 3)], ", "))
}

// clip shortens users' text for a message and keeps control characters from the terminal.
func clip(text string, n int) string {
	runes := []rune(strings.TrimSpace(text))
	if len(runes) > n {
		runes = append(runes[:n], '…')
	}
	for i, r := range runes {
		if unicode.IsControl(r) {
			runes[i] = ' '
		}
	}
	return string(runes)
}

// isSounding knows the two layouts of the University of Wyoming's archive.
func (h *header) isSounding() bool {
	names := texts(h.cells)
	return slices.Contains(names, "PRES") && slices.Contains(names, "HGHT") ||
		slices.Contains(names, "pressure_hPa") && slices.Contains(names, "geopotential height_m")
}
