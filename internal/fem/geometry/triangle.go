// Package geometry maps the reference triangle onto the triangles of a mesh. It works
// from edge vectors in float64, so that distance from the origin costs no accuracy.
package geometry

import "github.com/swell/swell/mesh"

// A Triangle is the map from the reference coordinates (ξ, η) to one triangle.
type Triangle[F mesh.Float] struct {
	Jacobian
	origin mesh.Point[F]
}

// Place makes g the map to triangle t of m.
func (g *Triangle[F]) Place(m *mesh.Mesh[F], t int32) {
	z, vertices := &m.Triangles()[t], m.Vertices()
	g.origin = vertices[z[0]]
	ux, uy := vertices[z[1]].Sub(g.origin)
	vx, vy := vertices[z[2]].Sub(g.origin)
	g.set(ux, uy, vx, vy)
}

// Point returns the image of (ξ, η).
func (g *Triangle[F]) Point(xi, eta float64) mesh.Point[F] {
	return mesh.Point[F]{X: g.origin.X + F(xi*g.ux+eta*g.vx), Y: g.origin.Y + F(xi*g.uy+eta*g.vy)}
}
