package mesh

import (
	"context"
	"slices"

	"github.com/swell/swell/internal/base/parallel"
)

// New returns the mesh of the given arrays, which it copies. Vertices and
// triangles keep their indices; each triangle is turned counter-clockwise, with
// its longest edge as its refinement edge.
//
// The error wraps [ErrInvalid] and names the item at fault: an index out of
// range, a coordinate that is not finite, an unused vertex, a degenerate or
// folded triangle, an edge in three triangles, or a hanging node. Distinct
// vertices may share a position, as on the two sides of a slit.
func New[F Float](vertices []Point[F], triangles [][3]int32, groups ...Group) (*Mesh[F], error) {
	return build(vertices, triangles, groups, true)
}

// NewLabeled is like [New] but keeps each triangle's refinement edge, the one
// from its last vertex to its first.
func NewLabeled[F Float](vertices []Point[F], triangles [][3]int32, groups ...Group) (*Mesh[F], error) {
	return build(vertices, triangles, groups, false)
}

func build[F Float](vertices []Point[F], triangles [][3]int32, groups []Group, relabel bool) (*Mesh[F], error) {
	if err := checkArrays(vertices, triangles); err != nil {
		return nil, err
	}
	m := &Mesh[F]{vertices: slices.Clone(vertices), triangles: slices.Clone(triangles)}
	for t, z := range m.triangles {
		if relabel {
			k := longestEdge(m.Points(int32(t)))
			z = [3]int32{z[(k+2)%3], z[k], z[(k+1)%3]}
		}
		if m.Area(int32(t)) < 0 {
			z[0], z[2] = z[2], z[0]
		}
		m.triangles[t] = z
	}
	ctx := context.Background()
	if err := parallel.All(func() error { return m.measure(ctx) }, func() error { return m.connect(ctx) }); err != nil {
		return nil, err
	}
	if err := m.checkHangingNodes(); err != nil {
		return nil, err
	}
	return m.withGroups(groups)
}

// longestEdge settles near ties by position in the triangle, so that moving or
// turning a mesh does not change its labels.
func longestEdge[F Float](p [3]Point[F]) int {
	const tie = 5e-5
	lengths := [3]float64{p[1].Distance(p[2]), p[2].Distance(p[0]), p[0].Distance(p[1])}
	longest := max(lengths[0], lengths[1], lengths[2])
	for _, k := range [...]int{1, 2} {
		if lengths[k] >= longest*(1-tie) {
			return k
		}
	}
	return 0
}
