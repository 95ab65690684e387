package plan

import (
	"fmt"
	"math"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/fem/geometry"
	"github.com/swell/swell/mesh"
)

// Place returns p if it lies in m. If p was meant for the boundary and misses it, by
// the gap between a curve and its chord or by the digits with which it was typed, Place
// returns the nearest point of the boundary. Any other point gives an error that wraps
// [mesh.ErrOutside].
//
// The mesh m is given, or a refinement of it. Only the given one shows how coarsely
// its curves were drawn.
func Place[F mesh.Float](m, given *mesh.Mesh[F], p mesh.Point[F]) (mesh.Point[F], error) {
	_, _, err := m.Locate(p)
	if err == nil || !num.Finite(p.X) || !num.Finite(p.Y) {
		return p, err
	}
	if _, _, err := given.Locate(p); err != nil {
		if nearest, edge := nearestOnBoundary(given, p); !(p.Distance(nearest) <= allowedMiss(given, edge)) {
			return p, outside(p, nearest)
		}
	}
	nearest, _ := nearestOnBoundary(m, p)
	return nearest, nil
}

func outside[F mesh.Float](p, nearest mesh.Point[F]) error {
	return fmt.Errorf("%w: %v is %.3g from the nearest point of the mesh, %v; move it there or further in", mesh.ErrOutside, p, p.Distance(nearest), nearest)
}

// nearestOnBoundary returns the point of the boundary that is nearest to p, and its edge.
func nearestOnBoundary[F mesh.Float](m *mesh.Mesh[F], p mesh.Point[F]) (nearest mesh.Point[F], edge int32) {
	least := math.Inf(1)
	for k, e := range m.BoundaryEdges() {
		start := m.Vertices()[m.Edges()[e][0]]
		along, x, y := geometry.Foot(start, m.Vertices()[m.Edges()[e][1]], p)
		if distance := math.Hypot(x, y); k == 0 || distance < least {
			ex, ey := edgeVector(m, e)
			least, edge = distance, e
			nearest = mesh.Point[F]{X: F(float64(start.X) + along*ex), Y: F(float64(start.Y) + along*ey)}
		}
	}
	return nearest, edge
}

// edgeVector leads from the first end of an edge to the second. On the boundary, the
// domain is to its left.
func edgeVector[F mesh.Float](m *mesh.Mesh[F], e int32) (dx, dy float64) {
	ends := m.Edges()[e]
	return m.Vertices()[ends[1]].Sub(m.Vertices()[ends[0]])
}

// allowedMiss returns how far outside a boundary edge a point may lie and be meant for it.
func allowedMiss[F mesh.Float](m *mesh.Mesh[F], e int32) float64 {
	// An arc that turns by θ stands off its chord by length·θ/8. Twice that covers a
	// curvature that varies, and the edge where an arc meets a straight side.
	return typingMiss(m, e) + math.Hypot(edgeVector(m, e))*curveTurn(m, e)/4
}

// typingMiss is the part of that for three typed digits, which place a point to a thousandth
// of the domain.
func typingMiss[F mesh.Float](m *mesh.Mesh[F], e int32) float64 {
	lo, hi := m.Bounds()
	return min(1e-3*lo.Distance(hi), math.Hypot(edgeVector(m, e))/20)
}

// sharpestTurn is the angle in radians above which a vertex is a corner and not a point of
// a curve. Gmsh gives a circle at least seven sides, which turn by 0.9.
const sharpestTurn = 1

// curveTurn returns the angle by which the boundary turns toward the domain along edge e,
// if e is the chord of a curve: the smaller of the turns at its ends that are no corners.
func curveTurn[F mesh.Float](m *mesh.Mesh[F], e int32) float64 {
	turn, ends := math.Inf(1), m.Edges()[e]
	for _, other := range m.BoundaryEdges() {
		first, second := e, other
		if m.Edges()[other][1] == ends[0] {
			first, second = other, e
		} else if m.Edges()[other][0] != ends[1] {
			continue
		}
		ax, ay := edgeVector(m, first)
		bx, by := edgeVector(m, second)
		if angle := math.Atan2(ax*by-ay*bx, ax*bx+ay*by); math.Abs(angle) < sharpestTurn {
			turn = min(turn, max(angle, 0))
		}
	}
	if math.IsInf(turn, 1) {
		return 0
	}
	return turn
}
