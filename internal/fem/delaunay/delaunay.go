// Package delaunay triangulates a few points on and in one triangle, by inserting them
// one at a time and flipping edges (Lawson, 1977).
package delaunay

import (
	"math"

	"github.com/swell/swell/internal/fem/corner"
)

// A Point is a position in the plane.
type Point struct{ X, Y float64 }

// Fill returns the counter-clockwise Delaunay triangles of the points. Those are the
// three counter-clockwise corners of a triangle, then onSide[k] points on each side k in
// its direction, and then points strictly inside.
func Fill(points []Point, onSide [3]int) (triangles [][3]int) {
	t := triangulation{points: points, apexes: make([]int16, len(points)*len(points))}
	t.add(0, 1, 2)
	next := 3
	for k, count := range onSide {
		from, to := corner.After[k], corner.Before[k]
		for range count {
			t.splitSide(from, to, next)
			from, next = next, next+1
		}
	}
	for ; next < len(points); next++ {
		t.insert(next)
	}
	for a := range points {
		for b := a + 1; b < len(points); b++ {
			if c := t.apex(a, b); c > a {
				triangles = append(triangles, [3]int{a, b, c})
			}
		}
	}
	return triangles
}

// A triangulation knows the third vertex of the triangle left of each directed edge.
type triangulation struct {
	points []Point
	apexes []int16 // one more than that vertex, or zero
	last   [2]int  // an edge of the latest triangle
}

func (t *triangulation) apex(a, b int) int { return int(t.apexes[a*len(t.points)+b]) - 1 }

func (t *triangulation) setApex(a, b, c int) { t.apexes[a*len(t.points)+b] = int16(c + 1) }

func (t *triangulation) add(a, b, c int) {
	t.setApex(a, b, c)
	t.setApex(b, c, a)
	t.setApex(c, a, b)
	t.last = [2]int{a, b}
}

// splitSide puts point p on the outer edge from a to b.
func (t *triangulation) splitSide(a, b, p int) {
	c := t.apex(a, b)
	t.setApex(a, b, -1)
	t.add(c, a, p)
	t.add(b, c, p)
	t.restore(c, a, p)
	t.restore(b, c, p)
}

// insert walks to the triangle that holds point p and cuts it in three.
func (t *triangulation) insert(p int) {
	z := [3]int{t.last[0], t.last[1], t.apex(t.last[0], t.last[1])}
	for k := 0; k < 3; k++ {
		a, b := z[corner.After[k]], z[corner.Before[k]]
		if sin, _ := t.angle(a, b, p); sin < -tie && t.apex(b, a) >= 0 {
			z, k = [3]int{b, a, t.apex(b, a)}, -1
		}
	}
	for k, a := range z {
		t.add(a, z[corner.After[k]], p)
	}
	for k, a := range z {
		t.restore(a, z[corner.After[k]], p)
	}
}

// tie is the angle below which rounding decides, and nothing is changed.
const tie = 1e-12

// restore flips the edge from a to b, opposite the new point p, if the two angles that
// face it sum to more than π, and goes on with the edges behind it.
func (t *triangulation) restore(a, b, p int) {
	q := t.apex(b, a)
	if q < 0 {
		return
	}
	sinP, cosP := t.angle(a, b, p)
	sinQ, cosQ := t.angle(b, a, q)
	if sinP*cosQ+cosP*sinQ >= -tie {
		return
	}
	t.setApex(a, b, -1)
	t.setApex(b, a, -1)
	t.add(a, q, p)
	t.add(q, b, p)
	t.restore(a, q, p)
	t.restore(q, b, p)
}

// angle returns the sine and the cosine of the angle from a to b, seen from p.
func (t *triangulation) angle(a, b, p int) (sin, cos float64) {
	at := t.points[p]
	ux, uy, vx, vy := t.points[a].X-at.X, t.points[a].Y-at.Y, t.points[b].X-at.X, t.points[b].Y-at.Y
	lengths := math.Sqrt(ux*ux+uy*uy) * math.Sqrt(vx*vx+vy*vy)
	return (ux*vy - uy*vx) / lengths, (ux*vx + uy*vy) / lengths
}
