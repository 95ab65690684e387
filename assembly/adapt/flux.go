package adapt

import (
	"github.com/swell/swell/internal/fem/element"
	"github.com/swell/swell/internal/fem/geometry"
	"github.com/swell/swell/mesh"
)

// A flux is a polynomial vector field on a triangle, given at the nodes.
type flux[F mesh.Float] struct {
	geometry.Triangle[F]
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
