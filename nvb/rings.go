package nvb

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/swell/swell/mesh"
)

// MaxRings is the most rings that [Rings] makes around a vertex.
const MaxRings = 36

// Rings grades m toward some vertices, each with its number of rings. A ring cuts
// each triangle at the vertex into a copy of half the size and two more, so it
// divides the error that a singularity r^α causes by about 2^(2α). The rest of the
// mesh is untouched.
//
// It also returns the rings that it made, which are at most [MaxRings], and fewer
// where the coordinates would not resolve them. Vertices, groups, curves and errors
// are as for [Divide].
func Rings[F mesh.Float](ctx context.Context, m *mesh.Mesh[F], rings map[int32]int, limits Limits) (*mesh.Mesh[F], map[int32]int, error) {
	made, estimate := make(map[int32]int, len(rings)), float64(len(m.Triangles()))
	for v, count := range rings {
		if v < 0 || int(v) >= len(m.Vertices()) || count < 0 {
			return nil, nil, fmt.Errorf("%w: %d rings at vertex %d of %d", ErrInvalid, count, v, len(m.Vertices()))
		}
		count = min(count, MaxRings)
		for _, t := range m.TrianglesAround(v) {
			for count > 0 && !resolvedAt(m.Points(t), m.Vertices()[v], math.Ldexp(1, -count)) {
				count--
			}
		}
		made[v], estimate = count, estimate+float64(2*count*len(m.TrianglesAround(v)))
	}
	if err := limits.Check(estimate); err != nil || estimate == float64(len(m.Triangles())) {
		return m, made, err
	}

	cuts := make([][]float64, len(m.Edges()))
	for v, count := range made {
		for _, t := range m.TrianglesAround(v) {
			for _, e := range m.TriangleEdges(t) {
				if ends := m.Edges()[e]; count > 0 && cuts[e] == nil && slices.Contains(ends[:], v) {
					cuts[e] = ringCuts(made[ends[0]], made[ends[1]])
				}
			}
		}
	}
	graded, err := subdivide(ctx, m, cuts, estimate, func(s *subdivision[F], t int32) *template {
		if len(s.points) == 3 {
			return whole
		}
		return s.triangulate(t, nil)
	})
	return graded, made, err
}

// ringCuts returns the cuts of an edge with so many rings at its start and at its end.
func ringCuts(start, end int) (cuts []float64) {
	for ring := start; ring > 0; ring-- {
		cuts = append(cuts, math.Ldexp(1, -ring))
	}
	for ring := 1; ring <= end; ring++ {
		cuts = append(cuts, 1-math.Ldexp(1, -ring))
	}
	return slices.Compact(cuts)
}

// resolvedAt is [resolved] for a triangle that shrinks toward its vertex at centre.
func resolvedAt[F mesh.Float](p [3]mesh.Point[F], centre mesh.Point[F], shrink float64) bool {
	k := slices.Index(p[:], centre)
	return resolved([3]mesh.Point[F]{p[k], p[(k+1)%3], p[(k+2)%3]}, shrink)
}
