package cases

import "strings"

// nearest returns the name that word is most likely a slip for. A dotted name
// also matches by its last part, which catches a key under the wrong heading.
func nearest(word string, names []string) string {
	word = strings.ToLower(word[:min(len(word), 100)])
	leaf := func(s string) string { return s[strings.LastIndex(s, ".")+1:] }
	best, least := "", 0
	for _, name := range names {
		lower := strings.ToLower(name)
		whole := editDistance(word, lower)
		cost := 100*min(2*whole, 4*editDistance(leaf(word), leaf(lower))+3) + whole
		if strings.HasPrefix(lower, word) || strings.HasPrefix(word, lower) {
			cost = min(cost, 400+whole)
		}
		if best == "" || cost < least {
			best, least = name, cost
		}
	}
	return best
}

// editDistance counts the insertions, deletions, replacements and swaps of
// neighbours that turn a into b.
func editDistance(a, b string) int {
	d := make([][]int, len(a)+1)
	for i := range d {
		d[i] = make([]int, len(b)+1)
		for j := range d[i] {
			if i == 0 || j == 0 {
				d[i][j] = i + j
				continue
			}
			d[i][j] = min(d[i-1][j], d[i][j-1], d[i-1][j-1]) + 1
			if a[i-1] == b[j-1] {
				d[i][j] = d[i-1][j-1]
			} else if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				d[i][j] = min(d[i][j], d[i-2][j-2]+1)
			}
		}
	}
	return d[len(a)][len(b)]
}
