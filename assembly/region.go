package assembly

import (
	"fmt"

	"github.com/swell/swell/internal/fem/element"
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
		return nil, fmt.Errorf("%w region: it lists both triangles and edges; integrate over each apart", ErrInvalid)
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
		err = fmt.Errorf("%w region: %w", ErrInvalid, err)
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
			return fmt.Errorf("%w region: %s %d is outside 0 to %d", ErrInvalid, what, i, n-1)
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
