// Package amg preconditions symmetric positive semi-definite matrices by
// smoothed-aggregation algebraic multigrid, after Vaněk, Mandel and Brezina.
// It expects the constants to be the vectors of least energy, as in diffusion.
package amg

import (
	"context"
	"errors"
	"fmt"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/csr"
)

// ErrMatrix reports a matrix that cannot be positive semi-definite.
var ErrMatrix = errors.New("multigrid needs a finite, positive semi-definite matrix")

// A Hierarchy is a matrix on ever coarser levels. The zero value is ready for
// Compute. Between calls of Compute, any number of goroutines may run cycles.
type Hierarchy[F num.Float] struct {
	levels  []level[F]
	builder builder[F]
}

// Work holds the vectors of one caller's cycles. The zero value is ready for use.
type Work[F num.Float] struct {
	coarse []F
}

// Compute builds the hierarchy of the symmetric matrix a, reusing the storage
// of the last one. It keeps no reference to a.
func (h *Hierarchy[F]) Compute(ctx context.Context, a *csr.Matrix[F]) error {
	h.levels = h.levels[:0]
	if k := num.FirstNonFinite(a.Val); k >= 0 {
		return fmt.Errorf("%w: column %d holds %v", ErrMatrix, a.Col[k], a.Val[k])
	}
	b := &h.builder
	b.measure(a)
	b.noise = num.Resize(b.noise, a.Rows)
	for i, row := range b.rows {
		if row.diagonal < 0 {
			return fmt.Errorf("%w: diagonal entry %d is %v", ErrMatrix, i, row.diagonal)
		}
		b.noise[i] = F(noiseLevel*num.Eps[F]()) * row.diagonal
	}
	for damping := F(fineDamping); ; damping = coarseDamping {
		if err := ctx.Err(); err != nil {
			return err
		}
		l := h.addLevel()
		b.fillSmoother(l, a)
		l.coarseSize = b.aggregate(a)
		if l.coarseSize == 0 {
			break
		}
		b.smoothProlongator(a, l.coarseSize, damping)
		b.fillTransfer(l, a)
		if err := ctx.Err(); err != nil {
			return err
		}
		a = b.descend()
	}
	if len(h.levels[0].inverse) > keptRows {
		h.builder = builder[F]{}
	}
	return nil
}

// addLevel appends an empty level, on old storage if there is any.
func (h *Hierarchy[F]) addLevel() *level[F] {
	k := len(h.levels)
	if k == cap(h.levels) {
		h.levels = append(h.levels, level[F]{})
	}
	h.levels = h.levels[:k+1]
	l := &h.levels[k]
	l.lower, l.transfer = l.lower[:0], l.transfer[:0]
	return l
}

// Cycle sets dst to an approximation of A⁻¹b, by one V-cycle from zero with a
// forward Gauss–Seidel sweep on the way down and a backward one on the way up.
// The map is linear, symmetric and, if the diagonal of A is positive, positive
// definite; it stays bounded where A is singular. The slices may be the same.
func (h *Hierarchy[F]) Cycle(dst, b []F, work *Work[F]) {
	if n := len(h.levels[0].inverse); len(dst) != n || len(b) != n {
		panic("amg: a vector does not fit the matrix")
	}
	size := 0
	for i := range h.levels {
		size += h.levels[i].coarseSize
	}
	work.coarse = num.Zeros(work.coarse, size)
	copy(dst, b)
	cycle(h.levels, dst, work.coarse)
}
