package assembly

import (
	"github.com/swell/swell/internal/element"
	"github.com/swell/swell/mesh"
)

// A frame is the map (ξ, η) ↦ origin + ξu + ηv onto a triangle.
type frame[F mesh.Float] struct {
	origin         mesh.Point[F]
	ux, uy, vx, vy float64
	area           float64
	inverse        float64 // of the determinant
}

func (f *frame[F]) set(m *mesh.Mesh[F], t int32) {
	z, vertices := &m.Triangles()[t], m.Vertices()
	f.origin = vertices[z[0]]
	f.ux, f.uy = vertices[z[1]].Sub(f.origin)
	f.vx, f.vy = vertices[z[2]].Sub(f.origin)
	det := f.ux*f.vy - f.uy*f.vx
	f.area, f.inverse = det/2, 1/det
}

func (f *frame[F]) point(xi, eta float64) mesh.Point[F] {
	return mesh.Point[F]{X: f.origin.X + F(xi*f.ux+eta*f.vx), Y: f.origin.Y + F(xi*f.uy+eta*f.vy)}
}

func (f *frame[F]) gradient(s element.Shape) (dx, dy float64) {
	return (s.Xi*f.vy - s.Eta*f.uy) * f.inverse, (s.Eta*f.ux - s.Xi*f.vx) * f.inverse
}

func (f *frame[F]) value(s element.Shape) Value[F] {
	dx, dy := f.gradient(s)
	return Value[F]{F(s.U), F(dx), F(dy)}
}

// cotangents returns half the cotangent of each angle, which for vertex k is
// -∫ ∇λₖ₊₁·∇λₖ₊₂.
func (f *frame[F]) cotangents() (w0, w1, w2 float64) {
	ex, ey, scale := f.vx-f.ux, f.vy-f.uy, f.inverse/2
	return (f.ux*f.vx + f.uy*f.vy) * scale, -(f.ux*ex + f.uy*ey) * scale, (f.vx*ex + f.vy*ey) * scale
}
