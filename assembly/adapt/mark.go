package adapt

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/swell/swell/internal/base/num"
)

// Mark returns, in ascending order, a smallest set of triangles whose squared
// indicators make up at least the share bulk of the sum (Dörfler, 1996). Of equal
// ones it prefers the first.
//
// The error wraps [ErrInvalid] unless 0 < bulk ≤ 1 and all squares are finite
// and not negative.
func Mark(squares []float64, bulk float64) ([]int32, error) {
	if err := checkBulk(bulk); err != nil {
		return nil, err
	}
	order := make([]int32, 0, len(squares))
	for t, square := range squares {
		if square < 0 || !num.Finite(square) {
			return nil, fmt.Errorf("%w: the squared indicator of triangle %d is %v", ErrInvalid, t, square)
		}
		if square > 0 {
			order = append(order, int32(t))
		}
	}
	slices.SortFunc(order, func(s, t int32) int {
		return cmp.Or(cmp.Compare(squares[t], squares[s]), cmp.Compare(s, t))
	})
	// Dropping from the small end loses no term to rounding.
	var spare float64
	for _, t := range slices.Backward(order) {
		spare += (1 - bulk) * squares[t]
	}
	for len(order) > 1 && squares[order[len(order)-1]] <= spare {
		spare -= squares[order[len(order)-1]]
		order = order[:len(order)-1]
	}
	slices.Sort(order)
	return order, nil
}

func checkBulk(bulk float64) error {
	if !(bulk > 0 && bulk <= 1) {
		return fmt.Errorf("%w: the bulk share is %v; choose one above 0 and at most 1", ErrInvalid, bulk)
	}
	return nil
}
