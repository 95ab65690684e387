package nvb

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/mesh"
)

// Grading sets how [Grade] refines. The zero value suits travelling waves on
// elements of degree 1.
type Grading struct {
	// Radius is the distance R from a corner within which triangles are graded.
	// Zero means four times the width of the mesh, or where that varies, five times
	// the width near each corner. A fixed radius gives the optimal rate in a
	// convergence study.
	Radius float64
	// Degree is that of the elements; zero means 1.
	Degree int
	Limits Limits
}

const (
	radiusInWidths = 4
	localInWidths  = 5
	strength       = 0.6 // μ as a share of the exponent
)

// A funnel is the grading toward one corner.
type funnel[F mesh.Float] struct {
	centre     mesh.Point[F]
	radius, mu float64
}

// Grade refines m toward the corners. With μ = 0.6 Exponent / Degree, it bisects
// a triangle whose centroid is at a distance r < R from a corner while
//
//	diameter > (its ancestor's diameter) · (r/R)^(1−μ).
//
// The result does not depend on the unit of length or the position of the mesh.
func Grade[F mesh.Float](ctx context.Context, m *mesh.Mesh[F], corners []Corner, g Grading) (*Result[F], error) {
	if g.Radius != 0 && !num.Positive(g.Radius) || g.Degree < 0 {
		return nil, fmt.Errorf("%w: grading with radius %v and degree %d; neither may be negative", ErrInvalid, g.Radius, g.Degree)
	}
	if err := checkCorners(m, corners); err != nil {
		return nil, err
	}
	funnels := make(map[int32][]funnel[F])
	affected := make([]bool, len(m.Triangles()))
	search, patcher := newFlood(m), mesh.NewPatcher(m)
	_, widest := m.DiameterRange()
	for _, c := range corners {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		radius := cmp.Or(g.Radius, min(radiusInWidths*widest, localInWidths*widthNear(m, patcher, c.Vertex)))
		u := funnel[F]{m.Vertices()[c.Vertex], radius, strength * c.Exponent / float64(max(g.Degree, 1))}
		for _, t := range search.near(c.Vertex, radius) {
			funnels[t], affected[t] = append(funnels[t], u), true
		}
	}
	f, err := newForest(m, countGraded(m, funnels), g.Limits)
	if err != nil {
		return nil, err
	}
	err = f.refineWhile(ctx, func(t int32) bool {
		root := f.nodes[t].root
		return affected[root] && tooWide(f.corners(t), m.Diameter(root), funnels[root])
	})
	if err != nil {
		return nil, err
	}
	return f.result(ctx)
}

// widthNear returns the largest diameter in the first few rings around v.
func widthNear[F mesh.Float](m *mesh.Mesh[F], patcher *mesh.Patcher[F], v int32) (width float64) {
	const rings = 3
	for _, t := range patcher.Patch(rings, v) {
		width = max(width, m.Diameter(t))
	}
	return width
}

func tooWide[F mesh.Float](p [3]mesh.Point[F], ancestor float64, funnels []funnel[F]) bool {
	diameter := math.Sqrt(diameterSquared(p))
	for _, u := range funnels {
		if r := u.distance(p); r < u.radius && diameter > ancestor*math.Pow(r/u.radius, 1-u.mu) {
			return true
		}
	}
	return false
}

// distance returns how far the centroid of p is from the corner.
func (u funnel[F]) distance(p [3]mesh.Point[F]) float64 {
	var x, y float64
	for _, q := range p {
		dx, dy := q.Sub(u.centre)
		x, y = x+dx, y+dy
	}
	return math.Sqrt(x*x+y*y) / 3
}

// countGraded estimates the triangles that Grade makes, from below.
func countGraded[F mesh.Float](m *mesh.Mesh[F], funnels map[int32][]funnel[F]) float64 {
	count := float64(len(m.Triangles()))
	for t, near := range funnels {
		pieces := 1.0
		for _, u := range near {
			if r := u.distance(m.Points(t)); r < u.radius {
				pieces = max(pieces, math.Pow(u.radius/r, 2*(1-u.mu)))
			}
		}
		count += math.Floor(pieces) - 1
	}
	return count
}
