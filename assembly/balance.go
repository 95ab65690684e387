package assembly

import (
	"math"
	"slices"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/linalg/csr"
)

// balance rounds a stiffness matrix so that it maps constants to exactly zero.
// Otherwise rounding gives them an eigenvalue of either sign, and in float32 the mean
// of a solution between rigid walls swings, or grows tenfold every few thousand steps.
//
// An entry becomes a multiple of the last place of both diagonal entries that it lies
// between. That keeps the symmetry, and lets each of those be an exact sum.
func balance[F num.Float](a *csr.Matrix[F]) {
	diagonal := a.Diagonal()
	for i, sum := range a.RowSums() {
		if num.Abs(sum) >= diagonal[i]/1024 {
			return // more than rounding: the basis functions do not sum to one
		}
	}
	places := make([]float64, a.Rows)
	parallel.Do(a.Rows, grain, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			_, exponent := math.Frexp(1.1 * float64(diagonal[i])) // with room for the change
			places[i] = math.Ldexp(num.Eps[F](), exponent-1)
		}
	})
	parallel.Do(a.Rows, grain, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			cols, vals := a.Row(i)
			var sum float64
			for k, j := range cols {
				if int(j) == i {
					continue
				}
				place := max(places[i], places[j])
				vals[k] = F(math.RoundToEven(float64(vals[k])/place) * place)
				sum += float64(vals[k])
			}
			vals[slices.Index(cols, int32(i))] = F(-sum)
		}
	})
}
