package assembly

import (
	"context"
	"fmt"

	"github.com/swell/swell/internal/fem/element"
	"github.com/swell/swell/internal/fem/geometry"
	"github.com/swell/swell/mesh"
)

// DivergenceAndCurl returns ∂u/∂x + ∂v/∂y and ∂v/∂x − ∂u/∂y in the space that u and
// v share. Of a displacement (u, v), the first shows the P waves and the second the
// S waves. Derivatives jump between triangles, so a node takes their mean, weighted
// by area.
//
// The error wraps [ErrInvalid] or is that of ctx.
func DivergenceAndCurl[F mesh.Float](ctx context.Context, u, v Function[F]) (divergence, curl Function[F], err error) {
	l := u.Space
	if v.Space.mesh != l.mesh || v.Space.Degree() != l.Degree() || v.Space.Lumped() != l.Lumped() {
		return divergence, curl, fmt.Errorf("%w components: their spaces differ; give two functions of one space", ErrInvalid)
	}
	l.mustFit(u.Values)
	l.mustFit(v.Values)
	shapes := make([][element.MaxNodes]element.Shape, len(l.element.Nodes))
	for a, at := range l.element.Nodes {
		l.element.Shapes(shapes[a][:], at)
	}
	sums := make([]struct{ divergence, curl, area float64 }, l.Dim())
	var g geometry.Triangle[F]
	for t := range int32(len(l.mesh.Triangles())) {
		if t%grain == 0 && ctx.Err() != nil {
			return divergence, curl, ctx.Err()
		}
		g.PlaceIn(l, t)
		cell := l.TriangleNodes(t)
		for a, at := range l.element.Nodes {
			g.Offset(at[1], at[2])
			ux, uy := g.Gradient(element.Combine(u.Values, cell, shapes[a][:]))
			vx, vy := g.Gradient(element.Combine(v.Values, cell, shapes[a][:]))
			sum, area := &sums[cell[a]], g.Area()
			sum.divergence += area * (ux + vy)
			sum.curl += area * (vx - uy)
			sum.area += area
		}
	}
	divergence, curl = Function[F]{l, make([]F, len(sums))}, Function[F]{l, make([]F, len(sums))}
	for i, sum := range sums {
		divergence.Values[i], curl.Values[i] = F(sum.divergence/sum.area), F(sum.curl/sum.area)
	}
	return divergence, curl, nil
}
