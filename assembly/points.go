package assembly

import (
	"context"
	"fmt"
	"slices"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/fem/element"
	"github.com/swell/swell/internal/fem/geometry"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/mesh"
)

// Interpolate returns the values of f at the nodes of s.Coarse(), which are the
// coefficients of its interpolant. It calls f concurrently. The error wraps
// [ErrNotFinite].
func Interpolate[F mesh.Float](s Space[F], f func(mesh.Point[F]) F) ([]F, error) {
	nodes := s.Coarse().Nodes()
	x := make([]F, len(nodes))
	err := parallel.Check(context.Background(), len(nodes), grain, func(i int) error {
		if x[i] = f(nodes[i]); !num.Finite(x[i]) {
			return fmt.Errorf("%w: the function is %v at node %d, %v", ErrNotFinite, x[i], i, nodes[i])
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return x, nil
}

// Probe returns the matrix that takes coefficients to values at the points. Row
// k is also the load of a unit source at point k. The error wraps
// [mesh.ErrOutside].
func Probe[F mesh.Float](s Space[F], points []mesh.Point[F]) (*Matrix[F], error) {
	l := s.Fine()
	var probe csr.Matrix[F]
	probe.Reset(l.Dim())
	var shapes [element.MaxNodes]element.Shape
	for k, p := range points {
		t, _, err := l.locate(shapes[:], k, p)
		if err != nil {
			return nil, err
		}
		nodes := l.TriangleNodes(t)
		for _, node := range slices.Sorted(slices.Values(nodes)) {
			probe.Append(node, F(shapes[slices.Index(nodes, node)].U))
		}
		probe.EndRow()
	}
	if q := s.Basis(); q != nil && len(points) > 0 {
		csr.Mul(q.raw(), probe.Transpose()).TransposeTo(&probe)
	}
	probe.Cols = s.Coarse().Dim() // differs if there are no points
	return (*Matrix[F])(&probe), nil
}

// locate returns the triangle of point number k with its coordinates there, and
// stores the basis at it.
func (l *Lagrange[F]) locate(shapes []element.Shape, k int, p mesh.Point[F]) (t int32, at [3]float64, err error) {
	if l.Lumped() {
		t, at, err = geometry.Locate(l.mesh, p)
	} else {
		t, at, err = l.mesh.Locate(p)
	}
	if err != nil {
		return -1, at, fmt.Errorf("point %d: %w", k, err)
	}
	l.element.Shapes(shapes, at)
	return t, at, nil
}
