package assembly

import (
	"context"

	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/fem/corner"
	"github.com/swell/swell/internal/fem/element"
	"github.com/swell/swell/internal/fem/geometry"
	"github.com/swell/swell/mesh"
)

// A piece is a triangle, or an edge as a side of a triangle, with its rule.
type piece[F mesh.Float] struct {
	geometry.Triangle[F]
	side    int     // of the triangle, if the piece is an edge
	site    Site[F] // of the point last visited
	measure float64 // the area or length; if it is curved, as the Jacobian has it at one point
	table   element.Table
}

// piece sets p to piece i.
func (d *domain[F]) piece(p *piece[F], i int) {
	if d.Edges != nil {
		d.side(p, d.triangle(i), d.Edges[i])
		return
	}
	p.site.Triangle, p.site.Edge, p.table = d.triangle(i), -1, d.inside
	p.PlaceIn(d.space, p.site.Triangle)
	p.remeasure()
}

// side sets p to edge e of triangle t.
func (d *domain[F]) side(p *piece[F], t, e int32) {
	p.side = corner.Of(d.space.mesh.TriangleEdges(t), e)
	p.site.Triangle, p.site.Edge, p.table = t, e, d.sides[p.side]
	p.PlaceIn(d.space, t)
	p.remeasure()
}

// remeasure takes the measure and the normal from the Jacobian.
func (p *piece[F]) remeasure() {
	if p.site.Edge < 0 {
		p.measure = p.Area()
		return
	}
	nx, ny, length := p.Side(p.side)
	p.measure, p.site.Normal = length, mesh.Point[F]{X: F(nx), Y: F(ny)}
}

// visit moves to point q of the table, and returns its site and its weight.
func (p *piece[F]) visit(q int) (Site[F], float64) {
	s := &p.table[q]
	if p.site.Point = p.Point(s.Xi, s.Eta); p.Curved() {
		p.remeasure()
	}
	return p.site, s.Weight * p.measure
}

// valueOf returns s with its gradient in x and y.
func valueOf[F mesh.Float](j *geometry.Jacobian, s element.Shape) Value[F] {
	dx, dy := j.Gradient(s)
	return Value[F]{F(s.U), F(dx), F(dy)}
}

func (p *piece[F]) value(s element.Shape) Value[F] { return valueOf[F](&p.Jacobian, s) }

// grain returns the number of pieces that a worker takes at a time, if each
// quadrature point costs the given number of calls.
func (d *domain[F]) grain(calls int) int { return max(1, 4*grain/(d.points()*calls)) }

// scatter has integrate fill width numbers for each piece, concurrently, and
// hands them to add in the order of the pieces, with the nodes of the triangle.
func (d *domain[F]) scatter(ctx context.Context, width int, integrate func(local []float64, p *piece[F]) error, add func(cell []int32, local []float64)) error {
	batch := min(d.size, max(1, 64*grain/width))
	locals := make([]float64, batch*width)
	for first := 0; first < d.size; first += batch {
		n := min(batch, d.size-first)
		err := parallel.Ranges(ctx, n, d.grain(width), func(_, lo, hi int) error {
			var p piece[F]
			clear(locals[lo*width : hi*width])
			for i := lo; i < hi; i++ {
				d.piece(&p, first+i)
				if err := integrate(locals[i*width:][:width], &p); err != nil {
					return err
				}
			}
			return nil
		})
		if err != nil {
			return err
		}
		for i := range n {
			add(d.space.TriangleNodes(d.triangle(first+i)), locals[i*width:][:width])
		}
	}
	return ctx.Err()
}
