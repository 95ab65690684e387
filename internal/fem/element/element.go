// Package element defines the nodal elements on the reference triangle, whose
// coordinates ξ and η are the barycentric coordinates λ₁ and λ₂.
package element

import "github.com/swell/swell/internal/base/num"

// MaxDegree is the highest degree of an element, and MaxNodes the most nodes of one.
const (
	MaxDegree = 4
	MaxNodes  = 18
)

// An Element is a space of polynomials with a basis function for each node. It holds
// all polynomials of its degree, and has no others on the edges.
type Element struct {
	// FullDegree is the highest degree of any of its functions.
	Degree, FullDegree int
	// Nodes holds barycentric coordinates: the three vertices, then the Degree-1 inner
	// nodes of each edge k from vertex k+1 to vertex k+2, then the interior.
	Nodes [][3]float64
	// Weights holds each node's share of the area, or nil unless the element is lumped.
	Weights []float64
	// Pieces holds counter-clockwise triangles between the nodes that tile the element.
	Pieces [][3]int

	basis func(dst []Shape, at [3]float64)
}

// Interior returns the number of nodes that are on no edge.
func (e *Element) Interior() int { return len(e.Nodes) - 3*e.Degree }

// EdgePosition returns how far along an edge its inner node i lies, from 0 to 1.
func (e *Element) EdgePosition(i int) float64 { return e.Nodes[3+i][2] }

// Shapes stores in dst each basis function at the barycentric coordinates at.
func (e *Element) Shapes(dst []Shape, at [3]float64) { e.basis(dst, at) }

// A Shape is the value of a function with its derivatives by ξ and η.
type Shape struct{ U, Xi, Eta float64 }

// Add adds c times t to s.
func (s *Shape) Add(c float64, t Shape) {
	s.U += c * t.U
	s.Xi += c * t.Xi
	s.Eta += c * t.Eta
}

// Slope returns the derivative along side k, up to its sign.
func (s Shape) Slope(k int) float64 { return [3]float64{s.Eta - s.Xi, s.Eta, s.Xi}[k] }

// Combine returns the function with the given values at the nodes, at the point
// where the basis is shapes. Differences keep a large mean value out of the
// derivatives.
func Combine[F num.Float](values []F, nodes []int32, shapes []Shape) Shape {
	first := float64(values[nodes[0]])
	sum := Shape{U: first}
	for a := 1; a < len(nodes); a++ {
		rise, s := float64(values[nodes[a]])-first, &shapes[a]
		sum.U += rise * s.U
		sum.Xi += rise * s.Xi
		sum.Eta += rise * s.Eta
	}
	return sum
}
