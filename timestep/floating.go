package timestep

import (
	"math"
	"slices"

	"github.com/swell/swell/internal/csr"
	"github.com/swell/swell/internal/num"
)

// mostRaises bounds, in units of the last place, what settled adds to an entry.
const mostRaises = 64

// settled returns the stiffness matrix a, or a copy with a few diagonal entries
// raised in the last place, such that no floating part has a negative sum.
//
// That sum is the energy of a constant, and zero but for rounding. If negative it
// makes the constant grow by some √ε a step, which ruins long runs in float32.
func settled[F num.Float](a *csr.Matrix[F], fixed []int32) *csr.Matrix[F] {
	if !num.Single[F]() {
		return a
	}
	result := a
	for _, rows := range floatingParts(a, fixed) {
		var sum float64
		for _, i := range rows {
			_, vals := a.Row(int(i))
			for _, v := range vals {
				sum += float64(v)
			}
		}
		if sum < 0 && result == a {
			result = a.Scaled(1)
		}
		for k := 0; sum < 0 && k < mostRaises*len(rows); k++ {
			sum += raiseDiagonal(result, rows[k%len(rows)])
		}
	}
	return result
}

// raiseDiagonal moves entry (i, i) to the next float32, and returns the change.
func raiseDiagonal[F num.Float](a *csr.Matrix[F], i int32) float64 {
	cols, vals := a.Row(int(i))
	k, stored := slices.BinarySearch(cols, i)
	if !stored {
		return 0
	}
	before := vals[k]
	vals[k] = F(math.Nextafter32(float32(before), math.MaxFloat32))
	return float64(vals[k] - before)
}

// floatingParts returns the rows of each connected part of a with no fixed unknown.
func floatingParts[F num.Float](a *csr.Matrix[F], fixed []int32) (parts [][]int32) {
	seen := make([]bool, a.Rows)
	reach := func(rows ...int32) []int32 {
		for _, i := range rows {
			seen[i] = true
		}
		for k := 0; k < len(rows); k++ {
			cols, _ := a.Row(int(rows[k]))
			for _, j := range cols {
				if !seen[j] {
					seen[j], rows = true, append(rows, j)
				}
			}
		}
		return rows
	}
	reach(slices.Clone(fixed)...)
	for i := range int32(a.Rows) {
		if !seen[i] {
			parts = append(parts, reach(i))
		}
	}
	return parts
}
