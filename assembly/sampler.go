package assembly

import (
	"context"
	"fmt"
	"math"

	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/mesh"
)

// A Sampler is [Load] taken apart, for loads that change at every time step:
// the load of f is Weights times the values of f at Points.
type Sampler[F mesh.Float] struct {
	// Points holds equally many points for each triangle or edge of the region,
	// in its order.
	Points  []mesh.Point[F]
	Weights *Matrix[F]
}

// NewSampler returns the sampler of l over r. The error wraps [ErrInvalid] or
// [mesh.ErrTooLarge], or is that of ctx.
func NewSampler[F mesh.Float](ctx context.Context, l *Lagrange[F], r Region) (*Sampler[F], error) {
	d, err := newDomain(l, r)
	if err != nil {
		return nil, err
	}
	n := d.size * d.points()
	if n > math.MaxInt32 {
		return nil, fmt.Errorf("%w: %d quadrature points; lower the degree of the region", mesh.ErrTooLarge, n)
	}
	points, entries := make([]mesh.Point[F], 0, n), n*len(l.element.Nodes)
	weights := csr.Matrix[F]{RowStart: make([]int, 0, n+1), Col: make([]int32, 0, entries), Val: make([]F, 0, entries)}
	weights.Reset(l.Dim())
	var p piece[F]
	for i := range d.size {
		if i%grain == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		d.piece(&p, i)
		for q, s := range p.table {
			at, weight := p.visit(q)
			points = append(points, at.Point)
			for a, node := range l.TriangleNodes(p.site.Triangle) {
				if s.Shapes[a].U != 0 {
					weights.Append(node, F(weight*s.Shapes[a].U))
				}
			}
			weights.EndRow()
		}
	}
	return &Sampler[F]{points, (*Matrix[F])(weights.Transpose())}, nil
}
