package geometry

import (
	"fmt"
	"math"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/mesh"
)

// Locate is [mesh.Mesh.Locate] on the curved triangles. It returns the reference
// coordinates of p. The error wraps [mesh.ErrOutside].
func Locate[F mesh.Float](m *mesh.Mesh[F], p mesh.Point[F]) (t int32, at [3]float64, err error) {
	t, at, err = m.Locate(p)
	if len(m.Curves()) == 0 {
		return t, at, err
	}
	var g Triangle[F]
	if err == nil {
		if g.Follow(m, t); !g.curved {
			// A valid mesh has no curve that bulges into a straight triangle.
			return t, at, nil
		}
	}
	t = -1
	deepest := math.Inf(-1)
	for _, c := range m.Curves() {
		for _, s := range m.EdgeTriangles(c.Edge) {
			if s < 0 || p.Distance(m.Vertices()[m.Edges()[c.Edge][0]]) > 2*m.Diameter(s) {
				continue
			}
			g.Follow(m, s)
			lambda, ok := g.Invert(p)
			if depth := min(lambda[0], lambda[1], lambda[2]); ok && depth > deepest && -depth <= slack(m, s) {
				t, at, deepest = s, lambda, depth
			}
		}
	}
	if t < 0 {
		return t, at, fmt.Errorf("%w: %v is in no triangle, as their curves bound them", mesh.ErrOutside, p)
	}
	return t, at, nil
}

// slack returns how far below zero a coordinate in triangle t may lie for rounding.
func slack[F mesh.Float](m *mesh.Mesh[F], t int32) float64 {
	rounding := 4 * num.Eps[F]() * m.Points(t)[0].Distance(mesh.Point[F]{})
	return (1e-6*m.Diameter(t) + rounding) * m.Diameter(t) / (2 * m.Area(t))
}
