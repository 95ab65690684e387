package nvb

import (
	"context"
	"fmt"
	"math"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/mesh"
)

// Split cuts every triangle of m into four similar ones, the given number of
// times.
func Split[F mesh.Float](ctx context.Context, m *mesh.Mesh[F], times int, limits Limits) (*mesh.Biscale[F], error) {
	if times < 0 {
		return nil, fmt.Errorf("%w: %d splits", ErrInvalid, times)
	}
	if err := limits.Check(float64(len(m.Triangles())) * math.Pow(4, float64(times))); err != nil {
		return nil, err
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if times == 0 {
		ancestors := make([]int32, len(m.Triangles()))
		for t := range ancestors {
			ancestors[t] = int32(t)
		}
		return mesh.NewBiscale(ctx, m, nil, m.Triangles(), ancestors)
	}
	for t := range m.Triangles() {
		if p := m.Points(int32(t)); !resolved(p, math.Ldexp(1, 1-times)) {
			return nil, unresolved(p[0])
		}
	}
	b, err := splitOnce(ctx, m)
	for ; times > 1 && err == nil; times-- {
		var next *mesh.Biscale[F]
		if next, err = splitOnce(ctx, b.Fine()); err == nil {
			b = b.Then(next)
		}
	}
	return b, err
}

// SplitsToSize returns how often [Split] must be applied until no triangle is wider
// than size. One that is wider only by the rounding of a mesh file, a millionth, passes.
func SplitsToSize[F mesh.Float](m *mesh.Mesh[F], size float64) (times int, err error) {
	if err := checkSize(size); err != nil {
		return 0, err
	}
	for _, widest := m.DiameterRange(); widest > size*(1+1e-6); widest /= 2 {
		times++
	}
	return times, nil
}

func splitOnce[F mesh.Float](ctx context.Context, m *mesh.Mesh[F]) (*mesh.Biscale[F], error) {
	middle := make([]int32, len(m.Edges()))
	midpoints := num.Make[[2]int32](len(middle))[:0]
	triangles := num.Make[[3]int32](4 * len(m.Triangles()))[:0]
	ancestors := num.Make[int32](cap(triangles))[:0]
	for i, z := range m.Triangles() {
		t := int32(i)
		var mid [3]int32
		for k, e := range m.TriangleEdges(t) {
			if middle[e] == 0 {
				middle[e] = int32(len(m.Vertices()) + len(midpoints))
				midpoints = append(midpoints, m.Edges()[e])
			}
			mid[k] = middle[e]
		}
		// Each child lists its vertices like the parent, so its refinement edge
		// is parallel to the parent's.
		triangles = append(triangles,
			[3]int32{z[0], mid[2], mid[1]}, mid, [3]int32{mid[2], z[1], mid[0]}, [3]int32{mid[1], mid[0], z[2]})
		ancestors = append(ancestors, t, t, t, t)
	}
	return mesh.NewBiscale(ctx, m, midpoints, triangles, ancestors)
}
