package timestep

import (
	"context"
	"math"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/blocked"
	"github.com/swell/swell/internal/linalg/csr"
)

// An orderedSystem is what each scheme of second order keeps of a [System]. Its
// unknowns are reordered so that products with the stiffness stay in the cache. In
// those schemes, an index counts in the caller's order and a position in the new
// one: stiffness.Place maps indices to positions, and stiffness.Order maps them
// back. Vectors are stored by position unless their comment says otherwise.
type orderedSystem[F num.Float] struct {
	stiffness      *blocked.Matrix[F]
	fixedPositions []int32 // the position of each entry of System.Fixed
	stableStep     float64 // +Inf until limitStep has been called
	largestEntry   float64 // of the stiffness and the mass
}

// newOrderedSystem checks s and reorders its stiffness matrix.
func newOrderedSystem[F num.Float](ctx context.Context, s System[F]) (*orderedSystem[F], error) {
	if err := s.check(); err != nil {
		return nil, err
	}
	a, err := blocked.New(ctx, raw(s.Stiffness), blocked.NewLayout(raw(s.Stiffness)))
	if err != nil {
		return nil, err
	}
	o := &orderedSystem[F]{stiffness: a, fixedPositions: make([]int32, len(s.Fixed)), stableStep: math.Inf(1)}
	o.largestEntry = max(largestMagnitude(s.Stiffness.Val), largestMagnitude(s.Mass.Val))
	for k, i := range s.Fixed {
		o.fixedPositions[k] = a.Place[i]
	}
	return o, nil
}

// clearFixed sets x to zero at the fixed unknowns.
func (o *orderedSystem[F]) clearFixed(x []F) {
	for _, p := range o.fixedPositions {
		x[p] = 0
	}
}

// fixedRows returns the rows of a for the fixed unknowns, with positions as columns.
// By symmetry, they tell how the motion of those unknowns acts on the free ones.
func (o *orderedSystem[F]) fixedRows(a *csr.Matrix[F]) *csr.Matrix[F] {
	rows := new(csr.Matrix[F])
	rows.Reset(o.stiffness.Len())
	for _, p := range o.fixedPositions {
		cols, vals := a.Row(int(o.stiffness.Order[p]))
		for k, j := range cols {
			rows.Append(o.stiffness.Place[j], vals[k])
		}
		rows.EndRow()
	}
	return rows
}

// inverse returns the reciprocals of a mass's diagonal, with zeros for the fixed
// unknowns.
func (o *orderedSystem[F]) inverse(mass []F) []F {
	w := make([]F, len(mass))
	for p := range o.stiffness.Order {
		w[p] = 1 / mass[p]
	}
	o.clearFixed(w)
	return w
}

// multiply sets dst to the entrywise product of w and x.
func multiply[F num.Float](dst, w, x []F) {
	w, x = w[:len(dst)], x[:len(dst)]
	for p := range dst {
		dst[p] = w[p] * x[p]
	}
}
