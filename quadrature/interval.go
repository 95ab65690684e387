package quadrature

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/swell/swell/internal/num"
)

// maxIntervalDegree keeps the points of a rule distinct in float32.
const maxIntervalDegree = 1000

// An IntervalRule approximates the integral of f over [0, 1] by the sum of
// Weights[i] f(Points[i]).
type IntervalRule[F float32 | float64] struct {
	Points  []F // ascending, inside (0, 1)
	Weights []F // positive, with sum 1
}

// Interval returns the shortest Gauss–Legendre rule that is exact for
// polynomials up to the given degree, from 1 to 1000. The caller owns its
// slices.
func Interval[F float32 | float64](degree int) (IntervalRule[F], error) {
	if degree < 1 || degree > maxIntervalDegree {
		return IntervalRule[F]{}, fmt.Errorf("%w: %d on the interval; choose 1 to %d", ErrDegree, degree, maxIntervalDegree)
	}
	n := degree/2 + 1
	points, weights := make([]float64, n), make([]float64, n)
	quad.Legendre{}.FixedLocations(points, weights, 0, 1)
	slices.Sort(points) // the weights are symmetric
	return IntervalRule[F]{Points: num.Convert[F](points), Weights: num.Convert[F](weights)}, nil
}
