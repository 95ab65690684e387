package csym

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/linalg/lu"
)

// pivoting returns the inverse by sparse LU, which it computes once for a matrix.
func (s *Solver) pivoting(ctx context.Context) (inverse, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.pivoted != nil {
		return s.pivoted, nil
	}
	var factor lu.Factor[float64]
	a, apply := &s.matrix.re, func(x vector, work *[]float64) {
		factor.Solve(x.re(), work)
		factor.Solve(x.im(), work)
	}
	if len(s.matrix.im.Val) > 0 {
		a, apply = s.matrix.realForm(), func(x vector, work *[]float64) { factor.Solve(x, work) }
	}
	switch err := factor.Compute(ctx, a); {
	case errors.Is(err, lu.ErrSingular):
		if s.inverse == nil {
			s.condition = math.Inf(1)
		}
		return nil, fmt.Errorf("%w, even with pivoting", ErrSingular)
	case err != nil:
		return nil, err
	}
	s.pivoted = apply
	return apply, nil
}

// realForm returns [Re A, −Im A; Im A, Re A], which acts on a vector as A does.
func (a *matrix) realForm() *csr.Matrix[float64] {
	n := int32(a.re.Rows)
	var entries csr.Triplets[float64]
	a.re.Each(func(i, j int32, v float64) {
		entries.Add(i, j, v)
		entries.Add(n+i, n+j, v)
	})
	a.im.Each(func(i, j int32, v float64) {
		entries.Add(i, n+j, -v)
		entries.Add(n+i, j, v)
	})
	return entries.Matrix(2*a.re.Rows, 2*a.re.Rows)
}
