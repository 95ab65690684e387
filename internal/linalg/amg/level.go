package amg

import "github.com/swell/swell/internal/base/num"

// A level holds the V-cycle of A = L + D + Lᵀ with prolongator P in the form
//
//	V = (I + K)⁻ᵀ (D⁻¹ + G C Gᵀ) (I + K)⁻¹,    K = L D⁻¹,    G = D⁻¹ L P,
//
// where C is the cycle of PᵀAP. This equals sweep, residual, restriction,
// correction and sweep, at about half the work.
type level[F num.Float] struct {
	inverse    []F        // D⁻¹
	lower      entries[F] // K, by ascending columns
	transfer   entries[F] // G
	coarseSize int
}

// cycle overwrites x with V x. The coarser levels' vectors lie in zeros.
func cycle[F num.Float](levels []level[F], x, zeros []F) {
	l := &levels[0]
	coarse := zeros[:l.coarseSize]
	l.lower.solve(x)
	if len(levels) > 1 {
		l.transfer.addTransposedProduct(coarse, x)
		cycle(levels[1:], coarse, zeros[len(coarse):])
	}
	for i, d := range l.inverse[:len(x)] {
		x[i] *= d
	}
	l.transfer.addProduct(x, coarse)
	l.lower.solveTransposed(x)
}

// entries is a sparse matrix as one flat list. Rows here are so short that a
// loop for each would spend its time on mispredicted branches.
type entries[F num.Float] []entry[F]

type entry[F num.Float] struct {
	row, col int32
	value    F
}

func (m entries[F]) addProduct(y, x []F) {
	for _, e := range m {
		y[e.row] += e.value * x[e.col]
	}
}

func (m entries[F]) addTransposedProduct(y, x []F) {
	for _, e := range m {
		y[e.col] += e.value * x[e.row]
	}
}

// solve overwrites x with (I + M)⁻¹x, for M strictly lower and by columns.
func (m entries[F]) solve(x []F) {
	for _, e := range m {
		x[e.row] -= e.value * x[e.col]
	}
}

// solveTransposed overwrites x with (I + M)⁻ᵀx.
func (m entries[F]) solveTransposed(x []F) {
	for k := len(m) - 1; k >= 0; k-- {
		e := m[k]
		x[e.col] -= e.value * x[e.row]
	}
}
