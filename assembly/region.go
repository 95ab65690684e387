package assembly

import (
	"context"
	"fmt"
	"math"

	"github.com/swell/swell/internal/element"
	"github.com/swell/swell/internal/parallel"
	"github.com/swell/swell/mesh"
)

// A Region says where and how exactly to integrate. The zero value is the whole
// mesh. [mesh.Mesh.Select] gives the lists for named groups.
type Region struct {
	// A list that is not nil selects just its triangles or edges, each as often
	// as it is listed, so an empty one selects nothing. Set at most one.
	Triangles, Edges []int32
	// Degree is that of the quadrature rule. Zero means 2p+2 on a space of degree p.
	Degree int
}

// A Site is a quadrature point.
type Site[F mesh.Float] struct {
	Point    mesh.Point[F]
	Triangle int32         // on an edge, the first triangle of that edge
	Edge     int32         // -1 inside a triangle
	Normal   mesh.Point[F] // on an edge, the unit normal out of Triangle
}

// A domain is a checked Region with its rules: a list of pieces.
type domain[F mesh.Float] struct {
	Region
	space  *Lagrange[F]
	size   int
	inside element.Table
	sides  [3]element.Table
}

func newDomain[F mesh.Float](l *Lagrange[F], r Region) (*domain[F], error) {
	if r.Triangles != nil && r.Edges != nil {
		return nil, fmt.Errorf("%w: it lists both triangles and edges; integrate over each apart", ErrRegion)
	}
	if r.Degree == 0 {
		r.Degree = 2*l.Degree() + 2
	}
	d := &domain[F]{Region: r, space: l, size: len(l.mesh.Triangles())}
	var err error
	if r.Edges != nil {
		d.sides, err = l.element.Sides(r.Degree)
	} else {
		d.inside, err = l.element.Inside(r.Degree)
	}
	switch {
	case err != nil:
		err = fmt.Errorf("%w: %w", ErrRegion, err)
	case r.Edges != nil:
		d.size, err = len(r.Edges), checkIndices("edge", r.Edges, len(l.mesh.Edges()))
	case r.Triangles != nil:
		d.size, err = len(r.Triangles), checkIndices("triangle", r.Triangles, d.size)
	}
	return d, err
}

func checkIndices(what string, list []int32, n int) error {
	for _, i := range list {
		if i < 0 || int(i) >= n {
			return fmt.Errorf("%w: %s %d is not among the %d of the mesh", ErrRegion, what, i, n)
		}
	}
	return nil
}

func (d *domain[F]) whole() bool { return d.Triangles == nil && d.Edges == nil }

// points returns the number of quadrature points in a piece.
func (d *domain[F]) points() int { return max(len(d.inside), len(d.sides[0])) }

// triangle returns the triangle that piece i is or borders.
func (d *domain[F]) triangle(i int) int32 {
	switch {
	case d.Edges != nil:
		return d.space.mesh.EdgeTriangles(d.Edges[i])[0]
	case d.Triangles != nil:
		return d.Triangles[i]
	}
	return int32(i)
}

// A piece is a triangle, or an edge as a side of a triangle, with its rule.
type piece[F mesh.Float] struct {
	frame[F]
	site    Site[F] // without its point
	measure float64 // area or length
	table   element.Table
}

// piece sets p to piece i.
func (d *domain[F]) piece(p *piece[F], i int) {
	if d.Edges != nil {
		d.side(p, d.triangle(i), d.Edges[i])
		return
	}
	p.site.Triangle, p.site.Edge = d.triangle(i), -1
	p.set(d.space.mesh, p.site.Triangle)
	p.measure, p.table = p.area, d.inside
}

// side sets p to edge e of triangle t.
func (d *domain[F]) side(p *piece[F], t, e int32) {
	m, k := d.space.mesh, 0
	for m.TriangleEdges(t)[k] != e {
		k++
	}
	corners := m.Points(t)
	dx, dy := corners[(k+2)%3].Sub(corners[(k+1)%3])
	p.set(m, t)
	p.measure, p.table = math.Sqrt(dx*dx+dy*dy), d.sides[k]
	p.site = Site[F]{Triangle: t, Edge: e, Normal: mesh.Point[F]{X: F(dy / p.measure), Y: F(-dx / p.measure)}}
}

// at returns the site of a point of the table.
func (p *piece[F]) at(s *element.Sample) Site[F] {
	site := p.site
	site.Point = p.point(s.Xi, s.Eta)
	return site
}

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
			add(d.space.cell(d.triangle(first+i)), locals[i*width:][:width])
		}
	}
	return ctx.Err()
}
