package csr

import (
	"slices"

	"github.com/swell/swell/internal/base/num"
)

// Asymmetry returns an entry of a square matrix that differs from its mirror
// image by more than tolerance times the geometric mean of their diagonal entries.
func (a *Matrix[F]) Asymmetry(tolerance float64) (i, j int, found bool) {
	differ := func(i, j int, difference F) bool {
		return difference != 0 && num.Abs(difference) > F(tolerance)*num.Sqrt(num.Abs(a.At(i, i)))*num.Sqrt(num.Abs(a.At(j, j)))
	}
	// Going down the rows meets the entries left of each diagonal in their order.
	next := slices.Clone(a.RowStart[:a.Rows])
	for i := range a.Rows {
		for p := next[i]; p < a.RowStart[i+1]; p++ {
			j := int(a.Col[p])
			if j == i {
				continue
			}
			var mirror F
			for ; j > i && next[j] < a.RowStart[j+1] && int(a.Col[next[j]]) <= i; next[j]++ {
				if k, v := int(a.Col[next[j]]), a.Val[next[j]]; k == i {
					mirror = v
				} else if differ(j, k, v) {
					return j, k, true
				}
			}
			if differ(i, j, a.Val[p]-mirror) {
				return i, j, true
			}
		}
	}
	return 0, 0, false
}
