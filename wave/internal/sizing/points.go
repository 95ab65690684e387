package sizing

import (
	"cmp"
	"slices"

	"github.com/swell/swell/internal/fem/corner"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/internal/accuracy"
)

// This file marks the cells that may hold a source or a receiver.

// mostElsewhere is the factor by which the field may be less accurate away from the request's points.
const mostElsewhere = 4

// A visit is a point of the request, with the Faint of a triangle that holds it.
type visit struct {
	at    mesh.Point[float64]
	faint float64
}

// findVisits returns the request's points as visits, from left to right.
func (p *Plan[F]) findVisits() (visits []visit) {
	for _, at := range p.Points {
		visits = append(visits, visit{at, accuracy.Faintness(p.soft.Distance(at))})
	}
	slices.SortFunc(visits, func(a, b visit) int { return cmp.Compare(a.at.X, b.at.X) })
	return visits
}

// markVisits finds the cells that hold the request's points. Without any, each cell may hold some.
func (p *Plan[F]) markVisits(soft []int32) {
	for _, e := range soft {
		for _, v := range p.mesh.Edges()[e] {
			for _, t := range p.mesh.TrianglesAround(v) {
				p.cells[t].soft, p.cells[t].Faint = true, accuracy.UsualFaintness
			}
		}
	}
	if len(p.visits) == 0 {
		return
	}
	onSurface := false
	for t := range p.cells {
		p.markVisit(int32(t))
		onSurface = onSurface || p.cells[t].Surface > 0 && !p.cells[t].unvisited
	}
	// Surface waves are short, and suffer from each triangle that they pass.
	for t := range p.cells {
		p.cells[t].unvisited = p.cells[t].unvisited && (!onSurface || p.cells[t].Surface == 0)
	}
}

func (p *Plan[F]) markVisit(t int32) {
	// The error at a point also depends on the triangles right beside it, and a curved one bulges.
	c, corners, diameter := &p.cells[t], p.mesh.Points(t), p.mesh.Diameter(t)
	margin := min(0.08*c.wavelength, diameter) + diameter*min(c.turn, 2)/4
	from := func(x float64) int {
		k, _ := slices.BinarySearchFunc(p.visits, x, func(v visit, x float64) int { return cmp.Compare(v.at.X, x) })
		return k
	}
	left, right := min(corners[0].X, corners[1].X, corners[2].X), max(corners[0].X, corners[1].X, corners[2].X)
	c.unvisited, c.Faint = true, 0
	for _, v := range p.visits[from(float64(left)-margin):from(float64(right)+margin)] {
		if isWithin(corners, mesh.Point[F]{X: F(v.at.X), Y: F(v.at.Y)}, margin) {
			c.unvisited, c.Faint = false, max(c.Faint, v.faint)
		}
	}
}

// isWithin reports whether a point lies no more than the margin outside any side of a triangle.
func isWithin[F mesh.Float](corners [3]mesh.Point[F], at mesh.Point[F], margin float64) bool {
	for k, from := range corners {
		to := corners[corner.After[k]]
		ex, ey := to.Sub(from)
		if x, y := at.Sub(from); ex*y-ey*x < -margin*to.Distance(from) {
			return false
		}
	}
	return true
}
