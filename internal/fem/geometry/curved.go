package geometry

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/swell/swell/internal/fem/corner"
	"github.com/swell/swell/internal/fem/element"
	"github.com/swell/swell/mesh"
)

// A side is a curve as one of its two triangles runs along it.
type side struct {
	offsets  []mesh.Point[float64] // nil if it is straight
	reversed bool
}

// Offsets returns the offsets of the curve on edge e, or nil if the edge is straight.
func Offsets[F mesh.Float](m *mesh.Mesh[F], e int32) []mesh.Point[float64] {
	k, found := slices.BinarySearchFunc(m.Curves(), e, func(c mesh.Curve, e int32) int { return cmp.Compare(c.Edge, e) })
	if !found {
		return nil
	}
	return m.Curves()[k].Offsets
}

// Follow makes g the map to triangle t of m, with the curves of its sides.
func (g *Triangle[F]) Follow(m *mesh.Mesh[F], t int32) {
	if g.Place(m, t); len(m.Curves()) == 0 {
		return
	}
	g.chords = g.Jacobian
	for k, e := range m.TriangleEdges(t) {
		g.sides[k] = side{Offsets(m, e), m.EdgeTriangles(e)[0] != t}
		g.curved = g.curved || g.sides[k].offsets != nil
	}
}

// Order returns the degree of the map.
func (g *Triangle[F]) Order() int {
	if !g.curved {
		return 1
	}
	return 1 + max(len(g.sides[0].offsets), len(g.sides[1].offsets), len(g.sides[2].offsets))
}

// curvedOffset evaluates the map and its Jacobian. A side from vertex a to vertex b
// whose curve leaves the chord by s (1 − s) q(s) adds
//
//	λ_a λ_b q((1 + λ_b − λ_a)/2)
//
// to the straight map. That vanishes on the other sides, and is a polynomial whose
// j-th derivatives fall like hʲ, as the elements' full order needs.
func (g *Triangle[F]) curvedOffset(xi, eta float64) (dx, dy float64) {
	lambda, byXi, byEta := [3]float64{1 - xi - eta, xi, eta}, [3]float64{-1, 1, 0}, [3]float64{-1, 0, 1}
	j := g.chords
	dx, dy = j.apply(xi, eta)
	for k, s := range &g.sides {
		if s.offsets == nil {
			continue
		}
		a, b := corner.After[k], corner.Before[k]
		if s.reversed {
			a, b = b, a
		}
		q, slope := quotient(s.offsets, (1+lambda[b]-lambda[a])/2)
		both := lambda[a] * lambda[b]
		derivative := func(d [3]float64) (x, y float64) {
			product, along := d[a]*lambda[b]+lambda[a]*d[b], both*(d[b]-d[a])/2
			return product*q.X + along*slope.X, product*q.Y + along*slope.Y
		}
		ux, uy := derivative(byXi)
		vx, vy := derivative(byEta)
		dx, dy, j.ux, j.uy, j.vx, j.vy = dx+both*q.X, dy+both*q.Y, j.ux+ux, j.uy+uy, j.vx+vx, j.vy+vy
	}
	g.set(j.ux, j.uy, j.vx, j.vy)
	return dx, dy
}

// quotient returns q(s) and q'(s) for the curve with the given offsets, by Lagrange's
// formula on its inner nodes.
func quotient(offsets []mesh.Point[float64], s float64) (q, slope mesh.Point[float64]) {
	intervals := float64(len(offsets) + 1)
	for i, offset := range offsets {
		node := float64(i+1) / intervals
		weight, rise := 1/(node*(1-node)), 0.0
		for j := range offsets {
			if j != i {
				factor := (s*intervals - float64(j+1)) / float64(i-j)
				weight, rise = weight*factor, rise*factor+weight*intervals/float64(i-j)
			}
		}
		q.X, q.Y = q.X+weight*offset.X, q.Y+weight*offset.Y
		slope.X, slope.Y = slope.X+rise*offset.X, slope.Y+rise*offset.Y
	}
	return q, slope
}

// CurvedTriangles returns the triangles of m with a curved side, ascending.
func CurvedTriangles[F mesh.Float](m *mesh.Mesh[F]) (triangles []int32) {
	for _, c := range m.Curves() {
		for _, t := range m.EdgeTriangles(c.Edge) {
			if t >= 0 {
				triangles = append(triangles, t)
			}
		}
	}
	slices.Sort(triangles)
	return slices.Compact(triangles)
}

// CheckFolds returns an error that wraps [mesh.ErrInvalid] if a curve turns part of a
// triangle inside out. It samples the Jacobian on a lattice that is twice as fine as its
// degree needs.
func CheckFolds[F mesh.Float](m *mesh.Mesh[F]) error {
	var g Triangle[F]
	for _, t := range CurvedTriangles(m) {
		g.Follow(m, t)
		n := 4 * g.Order()
		for i := 0; i <= n; i++ {
			for j := 0; i+j <= n; j++ {
				if at := g.Point(float64(i)/float64(n), float64(j)/float64(n)); !(g.det > 1e-6*g.chords.det) {
					return fmt.Errorf("%w: curved triangle %d %v is folded at %v; mesh the curve more finely, or set Mesh.HighOrderOptimize = 2 in Gmsh",
						mesh.ErrInvalid, t, m.Points(t), at)
				}
			}
		}
	}
	return nil
}

// Invert returns the barycentric coordinates that g maps to p, by Newton's method. It
// reports false if that does not settle, as it may far from a curved triangle.
func (g *Triangle[F]) Invert(p mesh.Point[F]) (at [3]float64, ok bool) {
	x, y := p.Sub(g.origin)
	xi, eta := 1.0/3, 1.0/3
	for range 30 {
		dx, dy := g.Offset(xi, eta)
		dxi, deta := g.solve(x-dx, y-dy)
		if xi, eta = xi+dxi, eta+deta; math.Abs(dxi)+math.Abs(deta) < 1e-10 {
			return [3]float64{1 - xi - eta, xi, eta}, true
		}
	}
	return at, false
}

// Turn returns the greatest angle, in radians, between the tangents at the ends of
// a side.
func (g *Triangle[F]) Turn() (greatest float64) {
	tangent := func(k int, s float64) (dx, dy float64) {
		at := element.OnSide(k, s)
		g.Offset(at[1], at[2])
		return g.Tangent(k)
	}
	for k := range 3 {
		ux, uy := tangent(k, 0)
		vx, vy := tangent(k, 1)
		greatest = max(greatest, math.Abs(math.Atan2(ux*vy-uy*vx, ux*vx+uy*vy)))
	}
	return greatest
}
