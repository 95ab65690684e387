package quadrature

import (
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/fem/rule"
)

// MaxDegree is the highest degree that [Triangle] offers.
const MaxDegree = rule.MaxDegree // 20

// ErrInvalid marks a degree for which there is no rule.
var ErrInvalid = rule.ErrDegree

// A TriangleRule approximates the mean of f over a triangle by the sum of
// Weights[i] f(Points[i]).
type TriangleRule[F float32 | float64] struct {
	Points  [][3]F // barycentric coordinates
	Weights []F    // positive, with sum 1
}

// Triangle returns a rule that is exact for polynomials up to the given degree,
// from 1 to [MaxDegree]. The caller owns its slices. The error wraps [ErrInvalid].
//
// The rules are those of Witherden and Vincent (2015), and do not depend on the
// order of the vertices. The rule of degree 16 has points on the edges, which
// matters for an integrand that jumps there.
func Triangle[F float32 | float64](degree int) (TriangleRule[F], error) {
	points, weights, err := rule.Triangle(degree)
	if err != nil {
		return TriangleRule[F]{}, err
	}
	r := TriangleRule[F]{Points: make([][3]F, len(points)), Weights: num.Convert[F](weights)}
	for i, p := range points {
		r.Points[i] = [3]F{F(p[0]), F(p[1]), F(p[2])}
	}
	return r, nil
}
