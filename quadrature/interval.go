package quadrature

import (
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/fem/rule"
)

// An IntervalRule approximates the integral of f over [0, 1] by the sum of
// Weights[i] f(Points[i]).
type IntervalRule[F float32 | float64] struct {
	Points  []F // ascending, inside (0, 1)
	Weights []F // positive, with sum 1
}

// Interval returns the shortest Gauss–Legendre rule that is exact for
// polynomials up to the given degree, from 1 to 1000. The caller owns its
// slices. The error wraps [ErrInvalid].
func Interval[F float32 | float64](degree int) (IntervalRule[F], error) {
	points, weights, err := rule.Interval(degree)
	if err != nil {
		return IntervalRule[F]{}, err
	}
	return IntervalRule[F]{Points: num.Convert[F](points), Weights: num.Convert[F](weights)}, nil
}
