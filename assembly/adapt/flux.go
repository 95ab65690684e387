package adapt

import (
	"math"

	"github.com/swell/swell/internal/fem/element"
	"github.com/swell/swell/mesh"
)

// A triangle is the reference triangle placed on three corners.
type triangle[F mesh.Float] struct {
	element.Map
	corners [3]mesh.Point[F]
}

func (g *triangle[F]) place(corners [3]mesh.Point[F]) {
	g.corners = corners
	ux, uy := corners[1].Sub(corners[0])
	vx, vy := corners[2].Sub(corners[0])
	g.Span(ux, uy, vx, vy)
}

func (g *triangle[F]) point(s *element.Sample) mesh.Point[F] {
	dx, dy := g.Offset(s.Xi, s.Eta)
	return mesh.Point[F]{X: g.corners[0].X + F(dx), Y: g.corners[0].Y + F(dy)}
}

// side returns the outward unit normal and the length of side k.
func (g *triangle[F]) side(k int) (nx, ny, length float64) {
	dx, dy := g.corners[(k+2)%3].Sub(g.corners[(k+1)%3])
	length = math.Sqrt(dx*dx + dy*dy)
	return dy / length, -dx / length, length
}

// A flux is a polynomial vector field on a triangle, given at the nodes.
type flux[F mesh.Float] struct {
	triangle[F]
	x, y [element.MaxNodes]float64
}

// at returns the two components at s.
func (f *flux[F]) at(s *element.Sample) (x, y element.Shape) {
	for a, shape := range s.Shapes {
		x.Add(f.x[a], shape)
		y.Add(f.y[a], shape)
	}
	return x, y
}

func (f *flux[F]) divergence(s *element.Sample) float64 {
	x, y := f.at(s)
	xx, _ := f.Gradient(x)
	_, yy := f.Gradient(y)
	return xx + yy
}
