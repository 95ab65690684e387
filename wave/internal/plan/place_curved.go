package plan

import (
	"math"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/fem/corner"
	"github.com/swell/swell/internal/fem/element"
	"github.com/swell/swell/internal/fem/geometry"
	"github.com/swell/swell/mesh"
)

// PlaceOnCurves is [Place] for triangles that follow their curves.
func PlaceOnCurves[F mesh.Float](m, given *mesh.Mesh[F], p mesh.Point[F]) (mesh.Point[F], error) {
	if len(given.Curves()) == 0 {
		return Place(m, given, p)
	}
	_, _, err := geometry.Locate(m, p)
	if err == nil || !num.Finite(p.X) || !num.Finite(p.Y) {
		return p, err
	}
	nearest, edge := nearestOnCurves(given, p)
	allowed := allowedMiss(given, edge)
	if geometry.Offsets(given, edge) != nil {
		// A parabola through three points of an arc that turns by θ is off it by length·θ³/512.
		var g geometry.Triangle[F]
		g.Follow(given, given.EdgeTriangles(edge)[0])
		turn := g.Turn()
		allowed = typingMiss(given, edge) + math.Hypot(edgeVector(given, edge))*turn*turn*turn/256
	}
	if !(p.Distance(nearest) <= allowed) {
		return p, outside(p, nearest)
	}
	nearest, _ = nearestOnCurves(m, p)
	return nearest, nil
}

// nearestOnCurves is nearestOnBoundary for curved edges.
func nearestOnCurves[F mesh.Float](m *mesh.Mesh[F], p mesh.Point[F]) (nearest mesh.Point[F], edge int32) {
	least := math.Inf(1)
	var g geometry.Triangle[F]
	for i, e := range m.BoundaryEdges() {
		if i > 0 && p.Distance(m.Vertices()[m.Edges()[e][0]]) > least+2*math.Hypot(edgeVector(m, e)) {
			continue
		}
		t := m.EdgeTriangles(e)[0]
		g.Follow(m, t)
		side, share := corner.Of(m.TriangleEdges(t), e), 0.5
		var q mesh.Point[F]
		for range 12 { // Each round moves to the foot of the perpendicular on the tangent.
			at := element.OnSide(side, share)
			q = g.Point(at[1], at[2])
			tx, ty := g.Tangent(side)
			dx, dy := p.Sub(q)
			share = min(max(share+(dx*tx+dy*ty)/(tx*tx+ty*ty), 0), 1)
		}
		if i == 0 || p.Distance(q) < least {
			nearest, edge, least = q, e, p.Distance(q)
		}
	}
	return nearest, edge
}
