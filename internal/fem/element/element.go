// Package element defines the Lagrange elements on the reference triangle,
// whose coordinates ξ and η are the barycentric coordinates λ₁ and λ₂.
package element

import "github.com/swell/swell/internal/base/num"

// MaxDegree is the highest degree of an element, and MaxNodes its number of nodes.
const (
	MaxDegree = 4
	MaxNodes  = (MaxDegree + 1) * (MaxDegree + 2) / 2
)

// Lagrange is the element with equally spaced nodes.
type Lagrange struct {
	Degree int
	// Nodes holds barycentric coordinates times the degree: the three vertices,
	// then the inner nodes of each edge k from vertex k+1 to vertex k+2, then
	// the interior.
	Nodes [][3]int
}

// New returns the element of a degree from 1 to MaxDegree.
func New(p int) Lagrange {
	nodes := [][3]int{{p, 0, 0}, {0, p, 0}, {0, 0, p}}
	for k := range 3 {
		for i := 1; i < p; i++ {
			var node [3]int
			node[(k+1)%3], node[(k+2)%3] = p-i, i
			nodes = append(nodes, node)
		}
	}
	for j := 1; j < p; j++ {
		for i := 1; i+j < p; i++ {
			nodes = append(nodes, [3]int{p - i - j, i, j})
		}
	}
	return Lagrange{Degree: p, Nodes: nodes}
}

// Interior returns the number of nodes that are on no edge.
func (e Lagrange) Interior() int { return len(e.Nodes) - 3*e.Degree }

// A Shape is the value of a function with its derivatives by ξ and η.
type Shape struct{ U, Xi, Eta float64 }

// Add adds c times t to s.
func (s *Shape) Add(c float64, t Shape) {
	s.U += c * t.U
	s.Xi += c * t.Xi
	s.Eta += c * t.Eta
}

// Shapes stores in dst each basis function at the barycentric coordinates at.
//
// The function of node (i, j, k) is Rᵢ(λ₀) Rⱼ(λ₁) Rₖ(λ₂), with Silvester's
// polynomials R₀ = 1 and Rᵢ₊₁(λ) = Rᵢ(λ) (pλ - i)/(i + 1).
func (e Lagrange) Shapes(dst []Shape, at [3]float64) {
	var r, dr [3][MaxDegree + 1]float64
	p := float64(e.Degree)
	for k, lambda := range at {
		r[k][0] = 1
		for i := range e.Degree {
			factor := p*lambda - float64(i)
			r[k][i+1] = r[k][i] * factor / float64(i+1)
			dr[k][i+1] = (dr[k][i]*factor + r[k][i]*p) / float64(i+1)
		}
	}
	for a, n := range e.Nodes {
		r0, r1, r2 := r[0][n[0]], r[1][n[1]], r[2][n[2]]
		d0 := dr[0][n[0]] * r1 * r2
		dst[a] = Shape{U: r0 * r1 * r2, Xi: r0*dr[1][n[1]]*r2 - d0, Eta: r0*r1*dr[2][n[2]] - d0}
	}
}

// Position returns the barycentric coordinates of node a.
func (e Lagrange) Position(a int) [3]float64 {
	n, p := e.Nodes[a], float64(e.Degree)
	return [3]float64{float64(n[0]) / p, float64(n[1]) / p, float64(n[2]) / p}
}

// Pieces returns the degree² counter-clockwise triangles between the nodes.
func (e Lagrange) Pieces() [][3]int {
	var at [MaxDegree + 1][MaxDegree + 1]int
	for a, n := range e.Nodes {
		at[n[1]][n[2]] = a
	}
	var pieces [][3]int
	for j := range e.Degree {
		for i := range e.Degree - j {
			pieces = append(pieces, [3]int{at[i][j], at[i+1][j], at[i][j+1]})
			if i+j+1 < e.Degree {
				pieces = append(pieces, [3]int{at[i+1][j+1], at[i][j+1], at[i+1][j]})
			}
		}
	}
	return pieces
}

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
