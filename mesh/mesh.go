package mesh

import (
	"fmt"
	"math"
	"slices"

	"github.com/swell/swell/internal/files/filenotes"
)

// Float is the set of supported precisions.
type Float interface{ float32 | float64 }

// MaxTriangles is the most triangles that 32-bit indices can address.
const MaxTriangles = 1 << 29

// A Point is a position or a vector in the plane.
type Point[F Float] struct{ X, Y F }

// String formats p as (x, y).
func (p Point[F]) String() string { return fmt.Sprintf("(%v, %v)", p.X, p.Y) }

// Sub returns the vector from q to p.
func (p Point[F]) Sub(q Point[F]) (dx, dy float64) {
	return float64(p.X) - float64(q.X), float64(p.Y) - float64(q.Y)
}

// Distance returns the distance from p to q.
func (p Point[F]) Distance(q Point[F]) float64 {
	dx, dy := p.Sub(q)
	return math.Sqrt(dx*dx + dy*dy)
}

// A Mesh is a conforming triangulation. Every vertex belongs to a triangle.
type Mesh[F Float] struct {
	vertices          []Point[F]
	triangles         [][3]int32
	groups            []Group
	curves            []Curve
	smallest, largest float64 // diameters
	topology
	index locator
	noteHolder
}

// noteHolder keeps the name of the embedded field private.
type noteHolder = filenotes.Holder

// shallowCopy returns a mesh that shares all but its search tree with m.
func (m *Mesh[F]) shallowCopy() *Mesh[F] {
	return &Mesh[F]{
		vertices: m.vertices, triangles: m.triangles, groups: m.groups, curves: m.curves,
		smallest: m.smallest, largest: m.largest, topology: m.topology, noteHolder: m.noteHolder,
	}
}

// Warnings returns notes on what the mesh's file describes and the mesh lacks, such
// as periodic sides. A refined mesh inherits them, and package wave repeats them in
// its results.
func (m *Mesh[F]) Warnings() []string { return slices.Clone(filenotes.Of(m).Warnings) }

// Vertices returns the positions of the vertices.
func (m *Mesh[F]) Vertices() []Point[F] { return m.vertices }

// Triangles returns the vertices of each triangle.
func (m *Mesh[F]) Triangles() [][3]int32 { return m.triangles }

// Points returns the positions of the vertices of triangle t.
func (m *Mesh[F]) Points(t int32) [3]Point[F] {
	z := &m.triangles[t]
	return [3]Point[F]{m.vertices[z[0]], m.vertices[z[1]], m.vertices[z[2]]}
}

// Area returns the area of triangle t.
func (m *Mesh[F]) Area(t int32) float64 {
	z := &m.triangles[t]
	return cross(m.vertices[z[0]], m.vertices[z[1]], m.vertices[z[2]]) / 2
}

// Diameter returns the length of the longest edge of triangle t.
func (m *Mesh[F]) Diameter(t int32) float64 {
	z := &m.triangles[t]
	a, b, c := m.vertices[z[0]], m.vertices[z[1]], m.vertices[z[2]]
	return math.Sqrt(math.Float64frombits(max(squareBits(a, b), squareBits(b, c), squareBits(c, a))))
}

// Centroid returns the centre of mass of triangle t.
func (m *Mesh[F]) Centroid(t int32) Point[F] {
	p := m.Points(t)
	ux, uy := p[1].Sub(p[0])
	vx, vy := p[2].Sub(p[0])
	return Point[F]{p[0].X + F((ux+vx)/3), p[0].Y + F((uy+vy)/3)}
}

// DiameterRange returns the smallest and the largest diameter of a triangle.
func (m *Mesh[F]) DiameterRange() (smallest, largest float64) { return m.smallest, m.largest }

// Bounds returns the lower left and upper right corners of the bounding box.
func (m *Mesh[F]) Bounds() (lo, hi Point[F]) {
	lo, hi = m.vertices[0], m.vertices[0]
	for _, p := range m.vertices {
		lo = Point[F]{min(lo.X, p.X), min(lo.Y, p.Y)}
		hi = Point[F]{max(hi.X, p.X), max(hi.Y, p.Y)}
	}
	return lo, hi
}

// squareBits returns the bits of the squared distance from p to q. They are in the
// order of the numbers, and compare without branches.
func squareBits[F Float](p, q Point[F]) uint64 {
	dx, dy := p.Sub(q)
	return math.Float64bits(dx*dx + dy*dy)
}

// cross returns twice the signed area of the triangle abc.
func cross[F Float](a, b, c Point[F]) float64 {
	ux, uy := b.Sub(a)
	vx, vy := c.Sub(a)
	return ux*vy - uy*vx
}

// magnitude returns the largest absolute coordinate of p.
func magnitude[F Float](p Point[F]) float64 {
	return math.Float64frombits(max(math.Float64bits(float64(p.X))<<1, math.Float64bits(float64(p.Y))<<1) >> 1)
}
