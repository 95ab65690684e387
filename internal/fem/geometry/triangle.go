// Package geometry maps the reference triangle onto the triangles of a mesh. It works
// from edge vectors in float64, so that distance from the origin costs no accuracy.
package geometry

import (
	"github.com/swell/swell/internal/fem/element"
	"github.com/swell/swell/mesh"
)

// A Triangle is the map from the reference coordinates (ξ, η) to one triangle.
type Triangle[F mesh.Float] struct {
	// Jacobian is that of the straight triangle, until Offset or Point moves it to a
	// point of a curved one.
	Jacobian
	origin mesh.Point[F]

	curved bool
	chords Jacobian // of the straight triangle, if it is curved
	sides  [3]side
}

// Place makes g the map to triangle t of m, with straight sides.
func (g *Triangle[F]) Place(m *mesh.Mesh[F], t int32) {
	z, vertices := &m.Triangles()[t], m.Vertices()
	g.origin, g.curved = vertices[z[0]], false
	ux, uy := vertices[z[1]].Sub(g.origin)
	vx, vy := vertices[z[2]].Sub(g.origin)
	g.set(ux, uy, vx, vy)
}

// Curved reports whether the Jacobian varies.
func (g *Triangle[F]) Curved() bool { return g.curved }

// Offset returns the image of (ξ, η), seen from the first vertex.
func (g *Triangle[F]) Offset(xi, eta float64) (dx, dy float64) {
	if g.curved {
		return g.curvedOffset(xi, eta)
	}
	return g.apply(xi, eta)
}

// Point returns the image of (ξ, η).
func (g *Triangle[F]) Point(xi, eta float64) mesh.Point[F] {
	dx, dy := g.Offset(xi, eta)
	return mesh.Point[F]{X: g.origin.X + F(dx), Y: g.origin.Y + F(dy)}
}

// A Space is a finite element space on a mesh. Only lumped elements follow curves.
type Space[F mesh.Float] interface {
	Mesh() *mesh.Mesh[F]
	Degree() int
	Lumped() bool
}

// PlaceIn makes g the map to triangle t, as the space has it.
func (g *Triangle[F]) PlaceIn(s Space[F], t int32) {
	if s.Lumped() {
		g.Follow(s.Mesh(), t)
	} else {
		g.Place(s.Mesh(), t)
	}
}

// ElementOf returns the reference element of a space.
func ElementOf[F mesh.Float](s Space[F]) *element.Element {
	if s.Lumped() {
		return element.Lumped(s.Degree())
	}
	return element.Lagrange(s.Degree())
}
