package quadrature

import (
	"errors"
	"fmt"
	"slices"
)

// MaxDegree is the highest degree that [Triangle] offers.
const MaxDegree = 20

// ErrDegree reports a degree for which there is no rule.
var ErrDegree = errors.New("quadrature: no rule of this degree")

// A TriangleRule approximates the mean of f over a triangle by the sum of
// Weights[i] f(Points[i]).
type TriangleRule[F float32 | float64] struct {
	Points  [][3]F // barycentric coordinates
	Weights []F    // positive, with sum 1
}

// Triangle returns a rule that is exact for polynomials up to the given degree,
// from 1 to [MaxDegree]. The caller owns its slices.
//
// The rules are those of Witherden and Vincent (2015), and do not depend on the
// order of the vertices. The rule of degree 16 has points on the edges, which
// matters for an integrand that jumps there.
func Triangle[F float32 | float64](degree int) (TriangleRule[F], error) {
	if degree < 1 || degree > MaxDegree {
		return TriangleRule[F]{}, fmt.Errorf("%w: %d on the triangle; choose 1 to %d", ErrDegree, degree, MaxDegree)
	}
	for orbits[degree] == nil {
		degree++
	}
	var rule TriangleRule[F]
	for _, o := range orbits[degree] {
		a, b, c := F(o.l1), F(o.l2), F(o.l3)
		first := len(rule.Points)
		for _, p := range [...][3]F{{a, b, c}, {b, c, a}, {c, a, b}, {a, c, b}, {c, b, a}, {b, a, c}} {
			if !slices.Contains(rule.Points[first:], p) {
				rule.Points = append(rule.Points, p)
				rule.Weights = append(rule.Weights, F(o.weight))
			}
		}
	}
	return rule, nil
}
