package eigen

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// ritz holds the eigenpairs of a Lanczos matrix, by descending magnitude.
type ritz struct {
	values    []float64
	vectors   [][]float64 // in the coordinates of the basis
	residuals []float64
}

func (l *lanczos) analyze() (*ritz, error) {
	var dense mat.EigenSym
	if !dense.Factorize(l.projected.SliceSym(0, l.steps), true) {
		return nil, fmt.Errorf("%w on the projected matrix", ErrConvergence)
	}
	values, vectors := dense.RawValues(), dense.RawQ()
	order := make([]int, l.steps)
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(math.Abs(values[j]), math.Abs(values[i])) })
	r := new(ritz)
	for _, i := range order {
		y := mat.Col(nil, i, vectors)
		r.values, r.vectors = append(r.values, values[i]), append(r.vectors, y)
		r.residuals = append(r.residuals, math.Abs(l.beta*y[l.steps-1]))
	}
	return r, nil
}

// converged returns how many leading pairs have converged, up to limit.
func (r *ritz) converged(limit int) int {
	for i, residual := range r.residuals[:limit] {
		if residual > tolerance*math.Abs(r.values[i]) {
			return i
		}
	}
	return limit
}
