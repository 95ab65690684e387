package amg

import (
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/csr"
)

const (
	// The weight of the Jacobi step that smooths the prolongator is 4/3 over the
	// spectral radius of D⁻¹A, which is up to 2, and less on the coarse levels.
	fineDamping, coarseDamping = 2.0 / 3, 0.85
	// noiseLevel times ε times a diagonal entry is the rounding error of a row.
	noiseLevel = 2
	// keptRows is the size up to which a hierarchy keeps its builder. Above it,
	// memory matters more than allocation.
	keptRows = 1 << 15
)

// A builder holds the scratch for making a level from its matrix A. The rows of
// its matrices are not sorted.
type builder[F num.Float] struct {
	rows []rowSummary[F]
	// noise is the rounding error in the energy of each row's basis function.
	// A function with less energy lies in the null space.
	noise, coarseNoise []F

	group, cores, members []int32

	p, restriction, ap csr.Matrix[F]
	coarse             csr.Matrix[F]
	sum                rowSum[F]
}

// fillSmoother stores D⁻¹ and K.
func (b *builder[F]) fillSmoother(l *level[F], a *csr.Matrix[F]) {
	l.inverse = num.Zeros(l.inverse, a.Rows)
	for i, row := range b.rows {
		if row.diagonal <= b.noise[i] {
			b.rows[i].strong = 0
			continue
		}
		inverse := 1 / row.diagonal
		l.inverse[i] = inverse
		cols, vals := a.Row(i)
		for k, j := range cols {
			if int(j) > i && vals[k] != 0 {
				l.lower = append(l.lower, entry[F]{j, int32(i), inverse * vals[k]})
			}
		}
	}
}

// smoothProlongator sets P to the groups' indicator functions after a damped
// Jacobi step. The step uses the strong entries alone, the weak ones being
// moved to the diagonal, which keeps P sparse and the constants in its range.
func (b *builder[F]) smoothProlongator(a *csr.Matrix[F], groups int, damping F) {
	b.sum.start(&b.p, groups)
	for i, row := range b.rows {
		diagonal := max(row.sum, 0)
		cols, vals := a.Row(i)
		for _, v := range vals {
			if v < row.strong {
				diagonal -= v
			}
		}
		if g := b.group[i]; g != unassigned {
			b.sum.add(g, 1-damping)
		}
		for k, j := range cols {
			if v, g := vals[k], b.group[j]; v < row.strong && g != unassigned {
				b.sum.add(g, -damping*v/diagonal)
			}
		}
		b.sum.endRow()
	}
}

// fillTransfer computes A P, and stores G from the partial sums L P.
func (b *builder[F]) fillTransfer(l *level[F], a *csr.Matrix[F]) {
	b.sum.start(&b.ap, b.p.Cols)
	for i, inverse := range l.inverse {
		cols, vals := a.Row(i)
		for k, j := range cols {
			if int(j) < i && vals[k] != 0 {
				b.sum.addRow(vals[k], &b.p, j)
			}
		}
		for k := b.ap.RowStart[i]; k < len(b.ap.Col); k++ {
			l.transfer = append(l.transfer, entry[F]{int32(i), b.ap.Col[k], inverse * b.ap.Val[k]})
		}
		for k, j := range cols {
			if int(j) >= i && vals[k] != 0 {
				b.sum.addRow(vals[k], &b.p, j)
			}
		}
		b.sum.endRow()
	}
}

// descend moves on to the matrix PᵀAP and returns it.
func (b *builder[F]) descend() *csr.Matrix[F] {
	b.p.TransposeTo(&b.restriction)
	b.sum.start(&b.coarse, b.p.Cols)
	for g := range b.restriction.Rows {
		cols, vals := b.restriction.Row(g)
		for k, i := range cols {
			b.sum.addRow(vals[k], &b.ap, i)
		}
		b.sum.endRow()
	}
	b.coarseNoise = num.Resize(b.coarseNoise, b.p.Cols)
	b.restriction.MulVec(b.coarseNoise, b.noise)
	b.noise = append(b.noise[:0], b.coarseNoise...)
	b.measure(&b.coarse)
	return &b.coarse
}

// A rowSum fills a matrix with sums of entries. Unlike csr.Accumulator it works
// in place and does not sort.
type rowSum[F num.Float] struct {
	into  *csr.Matrix[F]
	first int   // of the open row's entries
	end   []int // one past each column's latest entry
}

func (s *rowSum[F]) start(into *csr.Matrix[F], cols int) {
	into.Reset(cols)
	s.into, s.first, s.end = into, 0, num.Zeros(s.end, cols)
}

func (s *rowSum[F]) add(j int32, v F) {
	if end := s.end[j]; end > s.first {
		s.into.Val[end-1] += v
		return
	}
	s.into.Append(j, v)
	s.end[j] = len(s.into.Col)
}

// addRow adds alpha times row i of a.
func (s *rowSum[F]) addRow(alpha F, a *csr.Matrix[F], i int32) {
	for k := a.RowStart[i]; k < a.RowStart[i+1]; k++ {
		s.add(a.Col[k], alpha*a.Val[k])
	}
}

func (s *rowSum[F]) endRow() {
	s.into.EndRow()
	s.first = len(s.into.Col)
}
