package assembly

import (
	"github.com/swell/swell/internal/fem/element"
	"github.com/swell/swell/mesh"
)

// A frame places the reference triangle on a triangle of a mesh.
type frame[F mesh.Float] struct {
	element.Map
	origin mesh.Point[F]
}

func (f *frame[F]) set(m *mesh.Mesh[F], t int32) {
	z, vertices := &m.Triangles()[t], m.Vertices()
	f.origin = vertices[z[0]]
	ux, uy := vertices[z[1]].Sub(f.origin)
	vx, vy := vertices[z[2]].Sub(f.origin)
	f.Span(ux, uy, vx, vy)
}

func (f *frame[F]) point(xi, eta float64) mesh.Point[F] {
	dx, dy := f.Offset(xi, eta)
	return mesh.Point[F]{X: f.origin.X + F(dx), Y: f.origin.Y + F(dy)}
}

func (f *frame[F]) value(s element.Shape) Value[F] {
	dx, dy := f.Gradient(s)
	return Value[F]{F(s.U), F(dx), F(dy)}
}

// after and before give the neighbours of each corner of a triangle.
var after, before = [3]int{1, 2, 0}, [3]int{2, 0, 1}

// corner returns the place of v in z, which must hold it. It compiles without
// branches, which could not be predicted.
func corner(z *[3]int32, v int32) (k int) {
	if z[1] == v {
		k = 1
	}
	if z[2] == v {
		k += 2
	}
	return k
}
