package sizing

import (
	"context"
	"math"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/fem/geometry"
	"github.com/swell/swell/internal/fem/tiled"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/nvb"
	"github.com/swell/swell/wave/internal/accuracy"
)

// This file provides for sources and receivers that lie among the rings of a singular vertex.

// A Vicinity is the disk that the rings of a vertex fill, with the errors of a point in it.
type Vicinity struct {
	Centre                      mesh.Point[float64]
	Radius, Exposure, RingError float64
	// Core is the radius within which a soft side's faint waves are not resolved, or zero.
	Core float64
}

func (t tip) exposure(soft bool) (most float64) {
	for _, exponent := range t.Exponents {
		most = max(most, accuracy.Exposure(exponent, soft))
	}
	return most
}

// serveRings lists the vicinities of the tips, and divides the triangles of those in which points
// would miss the goal. If the points are not known, it does not provide for the faint waves at a
// soft side.
func (p *Plan[F]) serveRings(ctx context.Context, l *Layout[F], m *mesh.Mesh[F], tips []tip, rings map[int32]int) (*mesh.Mesh[F], error) {
	parts, order := map[int32]int{}, float64(l.Degree+1)
	for _, t := range tips {
		v, n := Vicinity{Centre: geometry.Widen(m.Vertices()[t.Vertex]), Radius: t.width * t.wavelength, Exposure: t.exposure(t.soft)}, 1.0
		if t.soft {
			v.Core = math.Ldexp(v.Radius, -rings[t.Vertex])
		}
		if p.Tolerance > 0 && !(t.nearest > t.width) {
			exposure := t.exposure(t.soft && len(p.visits) > 0)
			l.Estimate.Exposure = max(l.Estimate.Exposure, exposure)
			n = min(math.Ceil(math.Pow(exposure*accuracy.RingError(l.Degree)/p.goal.tolerance, 1/order)), tiled.MaxSide)
		}
		if n > 1 {
			markRings(parts, m, t.Vertex, v.Radius, int(n))
		}
		v.RingError = v.Exposure * accuracy.RingError(l.Degree) / math.Pow(max(n, 1), order)
		l.Vicinities = append(l.Vicinities, v)
	}
	if len(parts) == 0 {
		return m, nil
	}
	return nvb.Divide(ctx, m, func(t int32) int { return max(1, parts[t]) }, nvb.Limits{MaxTriangles: mesh.MaxTriangles})
}

// markRings gives n parts to the triangles of a vertex's rings, as far as the coordinates resolve them.
func markRings[F mesh.Float](parts map[int32]int, m *mesh.Mesh[F], vertex int32, radius float64, n int) {
	centre := m.Vertices()[vertex]
	smallest := 1000 * float64(n) * num.Eps[F]() * centre.Distance(mesh.Point[F]{})
	for queue, seen := []int32{vertex}, map[int32]bool{vertex: true}; len(queue) > 0; queue = queue[1:] {
		for _, t := range m.TrianglesAround(queue[0]) {
			if m.Diameter(t) > smallest {
				parts[t] = max(parts[t], n)
			}
			for _, v := range m.Triangles()[t] {
				if !seen[v] && m.Vertices()[v].Distance(centre) < 0.6*radius {
					queue, seen[v] = append(queue, v), true
				}
			}
		}
	}
}
