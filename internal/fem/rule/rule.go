// Package rule holds the quadrature rules behind the elements and package
// quadrature. Their weights are positive and sum to 1.
package rule

import (
	"fmt"
	"slices"

	"github.com/swell/swell/internal/base/mark"

	"gonum.org/v1/gonum/integrate/quad"
)

const (
	// MaxDegree is the highest degree on the triangle.
	MaxDegree = 20
	// maxIntervalDegree keeps the points of a rule distinct in float32.
	maxIntervalDegree = 1000
)

// ErrDegree marks a degree for which there is no rule.
var ErrDegree = mark.Input("quadrature: no rule of this degree")

// Triangle returns the symmetric rule of a degree, in barycentric coordinates.
func Triangle(degree int) (points [][3]float64, weights []float64, err error) {
	if degree < 1 || degree > MaxDegree {
		return nil, nil, fmt.Errorf("%w: %d on the triangle; choose 1 to %d", ErrDegree, degree, MaxDegree)
	}
	for orbits[degree] == nil {
		degree++
	}
	for _, o := range orbits[degree] {
		a, b, c := o.l1, o.l2, o.l3
		first := len(points)
		for _, p := range [...][3]float64{{a, b, c}, {b, c, a}, {c, a, b}, {a, c, b}, {c, b, a}, {b, a, c}} {
			if !slices.Contains(points[first:], p) {
				points, weights = append(points, p), append(weights, o.weight)
			}
		}
	}
	return points, weights, nil
}

// Interval returns the shortest Gauss–Legendre rule of a degree on [0, 1], ascending.
func Interval(degree int) (points, weights []float64, err error) {
	if degree < 1 || degree > maxIntervalDegree {
		return nil, nil, fmt.Errorf("%w: %d on the interval; choose 1 to %d", ErrDegree, degree, maxIntervalDegree)
	}
	n := degree/2 + 1
	points, weights = make([]float64, n), make([]float64, n)
	quad.Legendre{}.FixedLocations(points, weights, 0, 1)
	slices.Sort(points) // the weights are symmetric
	return points, weights, nil
}
