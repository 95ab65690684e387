package corrector

import (
	"context"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/csr"
)

// basisFunction sums (λ − η, −ν) on the skeleton and extends that into the
// triangles. Inside each, the loads of λ and η cancel, so the basis function
// solves the triangle's equations with a zero right-hand side.
func (s *frontalSolver[F]) basisFunction(ctx context.Context, row *csr.Accumulator[F], z int32, shares []share[F]) error {
	for _, share := range shares {
		share.subtractFrom(s.sum)
		for _, p := range share.filled {
			s.set.Add(p)
		}
	}
	s.hat(z, false, func(v int32, value F) { s.sum.Add(s.unknown[v], value) })
	s.unknowns, s.values = s.sum.Drain(s.unknowns[:0], s.values[:0], 0)
	defer s.leave(s.work.Mark())
	for k, u := range s.unknowns {
		if s.x[u] = s.values[k]; !s.isMultiplier[u] {
			row.Add(s.vertex[u], s.values[k])
		}
	}
	s.places = s.set.Drain(s.places[:0])
	for _, p := range s.places {
		r, err := s.reduced(ctx, s.leaf[p])
		if err != nil {
			return patchError(ctx, s.order[p], err)
		}
		s.extend(row, r)
	}
	return nil
}

func (s *frontalSolver[F]) extend(row *csr.Accumulator[F], r *reduction[F]) {
	s.local = num.Resize(s.local, len(r.inner)+len(r.schur.Vars))
	for k, u := range r.schur.Vars {
		s.local[len(r.inner)+k] = s.x[u]
	}
	for k := len(r.fronts) - 1; k >= 0; k-- {
		s.work.BackSolve(&r.fronts[k], s.local)
	}
	for k, v := range r.inner {
		row.Add(v, s.local[k])
	}
}
