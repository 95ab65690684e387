package assembly

import (
	"context"

	"github.com/swell/swell/assembly/internal/galerkin"
	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/mesh"
)

// projectSymmetric returns Q A Qᵀ for a symmetric matrix of the fine space.
func projectSymmetric[F mesh.Float](ctx context.Context, s Space[F], a *Matrix[F]) (*Matrix[F], error) {
	q := s.Basis()
	if q == nil {
		return a, nil
	}
	b, err := galerkin.Project(ctx, q.raw(), a.raw(), s.Coarse().pattern().raw())
	if err != nil {
		return nil, err
	}
	return (*Matrix[F])(b), nil
}

// projectMatrix returns Q A Qᵀ for any matrix of the fine space.
func projectMatrix[F mesh.Float](ctx context.Context, s Space[F], a *Matrix[F]) (*Matrix[F], error) {
	q := s.Basis()
	if q == nil {
		return a, nil
	}
	// Q (Q Aᵀ)ᵀ transposes nothing larger than A reaches.
	b := a.raw()
	for range 2 {
		var err error
		if b, err = csr.MulParallel(ctx, q.raw(), b.Transpose()); err != nil {
			return nil, err
		}
	}
	return (*Matrix[F])(b), nil
}

// projectVector returns Q b.
func projectVector[F mesh.Float](s Space[F], b []F) []F {
	q := s.Basis()
	if q == nil {
		return b
	}
	y := make([]F, q.Rows)
	parallel.Do(q.Rows, grain/8, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			y[i] = q.raw().RowDot(i, b)
		}
	})
	return y
}
