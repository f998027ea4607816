package figure

import "tradewind/internal/numeric"

// A point is in points from the figure's lower left corner.
type point struct{ x, y float64 }

type box struct{ x0, y0, x1, y1 float64 }

func (b box) width() float64  { return b.x1 - b.x0 }
func (b box) height() float64 { return b.y1 - b.y0 }

func (b box) holds(p point) bool {
	const slack = 1e-6
	return b.x0-slack <= p.x && p.x <= b.x1+slack && b.y0-slack <= p.y && p.y <= b.y1+slack
}

// clip returns the pieces of a curve that lie in the box. A value between two gaps is a piece of one point.
func (b box) clip(curve []point) (pieces [][]point) {
	known := func(i int) bool { return i >= 0 && i < len(curve) && numeric.Finite(curve[i].x+curve[i].y) }
	joined := false // the last piece ends at the point before
	for i, p := range curve {
		if !known(i-1) || !known(i) {
			if joined = false; b.holds(p) && !known(i+1) {
				pieces = append(pieces, []point{p})
			}
			continue
		}
		from, to, visible := b.cut(curve[i-1], p)
		switch {
		case visible && joined:
			pieces[len(pieces)-1] = append(pieces[len(pieces)-1], to)
		case visible:
			pieces = append(pieces, []point{from, to})
		}
		joined = visible && b.holds(p)
	}
	return pieces
}

// cut returns the part of a segment that lies in the box (Liang and Barsky 1984).
func (b box) cut(p, q point) (from, to point, visible bool) {
	enter, leave := 0.0, 1.0
	for _, axis := range [][4]float64{{p.x, q.x, b.x0, b.x1}, {p.y, q.y, b.y0, b.y1}} {
		start, change, lo, hi := axis[0], axis[1]-axis[0], axis[2], axis[3]
		if change == 0 {
			if start < lo || start > hi {
				return p, q, false
			}
			continue
		}
		a, b := (lo-start)/change, (hi-start)/change
		enter, leave = max(enter, min(a, b)), min(leave, max(a, b))
	}
	along := func(t float64) point { return point{mix(p.x, q.x, t), mix(p.y, q.y, t)} }
	return along(enter), along(leave), enter < leave
}

// clipPolygon returns the part of a polygon that lies in the box (Sutherland and Hodgman 1974).
func (b box) clipPolygon(polygon []point) []point {
	for _, inside := range []func(point) float64{
		func(p point) float64 { return p.x - b.x0 }, func(p point) float64 { return b.x1 - p.x },
		func(p point) float64 { return p.y - b.y0 }, func(p point) float64 { return b.y1 - p.y },
	} {
		var kept []point
		for i, p := range polygon {
			q := polygon[(i+1)%len(polygon)]
			if inside(p) >= 0 {
				kept = append(kept, p)
			}
			if (inside(p) >= 0) != (inside(q) >= 0) {
				t := inside(p) / (inside(p) - inside(q))
				kept = append(kept, point{mix(p.x, q.x, t), mix(p.y, q.y, t)})
			}
		}
		polygon = kept
	}
	return polygon
}
