package lumped

import (
	"context"

	"github.com/swell/swell/internal/fem/geometry"
	"github.com/swell/swell/mesh"
)

// A Layer is the last triangles of a mesh, moved into the complex plane so that waves
// die away in them. With p for ∂/∂t and q = 1/(p + α), the point x goes to x + q S(x),
// for a field S that is linear in each triangle and has the gradient G there. The
// triangles still fit together, so the layer is perfectly matched whatever its shape.
//
// The move multiplies the mass by D = det(I + q G) = 1 + q tr G + q² det G, and turns the
// stiffness A into A + (q A₁ + q² A₂)/D.
type Layer[F mesh.Float] struct {
	First int32
	// Gradients holds G for each triangle from First on.
	Gradients []geometry.Tensor
	// Terms holds A₁ and A₂.
	Terms [2]*Stiffness[F]
}

// Gradient returns G on triangle t. It is zero before the layer, and for a nil one.
func (l *Layer[F]) Gradient(t int32) geometry.Tensor {
	if l == nil || t < l.First {
		return geometry.Tensor{}
	}
	return l.Gradients[t-l.First]
}

// Stretch makes a layer of as many last triangles as there are gradients. The error
// is as for [NewStiffness].
func (k *Stiffness[F]) Stretch(ctx context.Context, gradients []geometry.Tensor) error {
	l := &Layer[F]{First: int32(len(k.Mesh.Triangles()) - len(gradients)), Gradients: gradients}
	// With B = adj G, a tensor T becomes (I + q B) T (I + q B)ᵀ/D.
	for power := range l.Terms {
		l.Terms[power] = &Stiffness[F]{reference: k.reference, Mesh: k.Mesh, Components: k.Components, moduli: k.moduli, first: l.First}
		err := l.Terms[power].integrate(ctx, func(t int32) func(geometry.Tensor) geometry.Tensor {
			g := l.Gradient(t)
			b := g.Adjugate()
			if power == 0 {
				return func(t geometry.Tensor) geometry.Tensor {
					return b.Times(t).Plus(1, t.Times(b.Transposed())).Plus(-g.Trace(), t)
				}
			}
			return func(t geometry.Tensor) geometry.Tensor { return b.Times(t).Times(b.Transposed()).Plus(-g.Det(), t) }
		})
		if err != nil {
			return err
		}
	}
	k.Layer = l
	return nil
}
