package assembly

import (
	"fmt"

	"github.com/swell/swell/internal/fem/corner"
	"github.com/swell/swell/internal/fem/element"
	"github.com/swell/swell/internal/fem/geometry"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/mesh"
)

// Lattice returns a mesh for smooth pictures, and the matrix that takes values at
// the nodes of l to those at its vertices. Each side of a triangle is cut into the
// given number of parts, along its curve if l follows that, and triangle t becomes
// the n = parts² triangles that start at index t·n.
//
// The error wraps [ErrInvalid] or [mesh.ErrTooLarge], or [mesh.ErrInvalid] if the
// precision cannot tell the points apart.
func (l *Lagrange[F]) Lattice(parts int) (*mesh.Mesh[F], *Matrix[F], error) {
	m := l.mesh
	if parts < 1 {
		return nil, nil, fmt.Errorf("%w number of parts: %d; it must be positive", ErrInvalid, parts)
	}
	if count := float64(parts) * float64(parts) * float64(len(m.Triangles())); count > mesh.MaxTriangles {
		return nil, nil, fmt.Errorf("mesh %w: %d parts make %.3g triangles, and indices reach %d", mesh.ErrTooLarge, parts, count, mesh.MaxTriangles)
	}
	var (
		points    []mesh.Point[F]
		triangles [][3]int32
		resample  csr.Matrix[F]
		g         geometry.Triangle[F]
		shapes    [element.MaxNodes]element.Shape
	)
	resample.Reset(l.Dim())
	// shared holds 1 more than the index of each point on a vertex or an edge, once it
	// has one.
	shared := make([]int32, len(m.Vertices())+len(m.Edges())*(parts-1))
	local := make([]int32, (parts+1)*(parts+1))
	for t := range int32(len(m.Triangles())) {
		g.PlaceIn(l, t)
		at := func(i, j int) *int32 { return &local[i*(parts+1)+j] }
		for i := 0; i <= parts; i++ {
			for j := 0; i+j <= parts; j++ {
				slot := sharedSlot(m, t, [3]int{parts - i - j, i, j})
				if slot >= 0 && shared[slot] > 0 {
					*at(i, j) = shared[slot] - 1
					continue
				}
				xi, eta := float64(i)/float64(parts), float64(j)/float64(parts)
				*at(i, j), points = int32(len(points)), append(points, g.Point(xi, eta))
				if slot >= 0 {
					shared[slot] = int32(len(points))
				}
				l.element.Shapes(shapes[:], [3]float64{1 - xi - eta, xi, eta})
				for a, node := range l.TriangleNodes(t) {
					resample.Append(node, F(shapes[a].U))
				}
				resample.EndRow()
			}
		}
		for i := range parts {
			for j := range parts - i {
				triangles = append(triangles, [3]int32{*at(i, j), *at(i+1, j), *at(i, j+1)})
				if i+j+1 < parts {
					triangles = append(triangles, [3]int32{*at(i+1, j), *at(i+1, j+1), *at(i, j+1)})
				}
			}
		}
	}
	lattice, err := mesh.NewLabeled(points, triangles)
	if err != nil {
		return nil, nil, err
	}
	return lattice, (*Matrix[F])(resample.Sorted()), nil
}

// sharedSlot numbers the lattice points that triangles share: the vertices, and
// then the inner points of each edge in its direction. The point has whole
// barycentric coordinates in triangle t, and gets −1 if it is inside.
func sharedSlot[F mesh.Float](m *mesh.Mesh[F], t int32, at [3]int) int {
	parts := at[0] + at[1] + at[2]
	for k, v := range m.Triangles()[t] {
		if at[k] == parts {
			return int(v)
		}
	}
	for k, e := range m.TriangleEdges(t) {
		if at[k] == 0 {
			along := at[corner.Before[k]]
			if m.EdgeTriangles(e)[0] != t {
				along = parts - along
			}
			return len(m.Vertices()) + int(e)*(parts-1) + along - 1
		}
	}
	return -1
}
