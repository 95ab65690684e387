package mesh

import (
	"fmt"
	"math"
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
	vertices  []Point[F]
	triangles [][3]int32
	groups    []Group
	topology
	index locator
}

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
	squares := edgeSquares(m.Points(t))
	return math.Sqrt(max(squares[0], squares[1], squares[2]))
}

// Centroid returns the centre of mass of triangle t.
func (m *Mesh[F]) Centroid(t int32) Point[F] {
	p := m.Points(t)
	ux, uy := p[1].Sub(p[0])
	vx, vy := p[2].Sub(p[0])
	return Point[F]{p[0].X + F((ux+vx)/3), p[0].Y + F((uy+vy)/3)}
}

// DiameterRange returns the smallest and the largest diameter of a triangle.
func (m *Mesh[F]) DiameterRange() (smallest, largest float64) {
	smallest = math.Inf(1)
	for t := range m.triangles {
		d := m.Diameter(int32(t))
		smallest, largest = min(smallest, d), max(largest, d)
	}
	return smallest, largest
}

// Bounds returns the lower left and upper right corners of the bounding box.
func (m *Mesh[F]) Bounds() (lo, hi Point[F]) {
	lo, hi = m.vertices[0], m.vertices[0]
	for _, p := range m.vertices {
		lo = Point[F]{min(lo.X, p.X), min(lo.Y, p.Y)}
		hi = Point[F]{max(hi.X, p.X), max(hi.Y, p.Y)}
	}
	return lo, hi
}

// cross returns twice the signed area of the triangle abc.
func cross[F Float](a, b, c Point[F]) float64 {
	ux, uy := b.Sub(a)
	vx, vy := c.Sub(a)
	return ux*vy - uy*vx
}

// edgeSquares returns the squared length of the edge opposite each point.
func edgeSquares[F Float](p [3]Point[F]) [3]float64 {
	ax, ay := p[2].Sub(p[1])
	bx, by := p[0].Sub(p[2])
	cx, cy := p[1].Sub(p[0])
	return [3]float64{ax*ax + ay*ay, bx*bx + by*by, cx*cx + cy*cy}
}

// magnitude returns the largest absolute coordinate of p.
func magnitude[F Float](p Point[F]) float64 {
	x, y := math.Abs(float64(p.X)), math.Abs(float64(p.Y))
	if x > y {
		return x
	}
	return y
}
