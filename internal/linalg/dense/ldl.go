// Package dense factors dense matrices stored by rows.
package dense

import (
	"context"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/simd"
)

const (
	// blockSize is the number of rows that the kernels take at a time.
	blockSize = 4
	// Matrices up to smallOrder stay in cache without being cut into panels.
	smallOrder = 256
)

// LDL eliminates the first pivots variables of a symmetric n×n matrix whose
// upper triangle is a[i*stride+j], j ≥ i. Row i < pivots ends with d_i on the
// diagonal and the unit upper factor to its right, and the other rows with the
// Schur complement. The strict lower triangle is scratch, as is work, which
// grows as needed. A zero pivot gives infinities or NaNs.
func LDL[F num.Float](a []F, n, stride, pivots int, work *[]F) {
	if pivots == 0 {
		return
	}
	if n <= smallOrder {
		*work = num.Resize(*work, pivots*(padded(n)+1))
		factorSmall(a, n, stride, pivots, (*work)[pivots*padded(n):], *work)
		return
	}
	for first := 0; first < pivots; first += panelDepth {
		p := startPanel(a[first*(stride+1):], n-first, stride, pivots-first, work)
		for s := range p.strips {
			p.solve(s)
		}
		for s := range p.strips {
			p.update(s)
		}
	}
}

// LDLParallel is LDL on all processors, with the same result to the bit. It
// fails only if ctx ends, and then leaves a partly factored.
func LDLParallel[F num.Float](ctx context.Context, a []F, n, stride, pivots int, work *[]F) error {
	if n <= smallOrder {
		LDL(a, n, stride, pivots, work)
		return ctx.Err()
	}
	for first := 0; first < pivots; first += panelDepth {
		p := startPanel(a[first*(stride+1):], n-first, stride, pivots-first, work)
		if err := p.finishParallel(ctx); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// padded rounds n up to an odd multiple of eight, a stride that keeps rows
// aligned and in different cache sets.
func padded(n int) int { return (n+7)&^7 | 8 }

// factorSmall is LDL, left-looking by blocks of rows. It keeps the 1/d_i in
// inverse and the rows of DU, padded(n) apart, in w.
func factorSmall[F num.Float](a []F, n, stride, pivots int, inverse, w []F) {
	ldw := padded(n)
	for p := 0; p < pivots; p += blockSize {
		m, block := min(blockSize, pivots-p), a[p*(stride+1):]
		simd.SubMul(m, n-p, p, a[p:], stride, w[p:], ldw, block, stride)
		if m == blockSize {
			factorFour(block, stride, inverse[p:])
		} else {
			factorFew(block, stride, inverse[p:p+m])
		}
		simd.Eliminate(n-p-m, inverse[p:p+m], block, block[m:], stride, w[p*(ldw+1)+m:], ldw)
	}
	if rest := n - pivots; rest > 0 {
		simd.SubMulUpper(rest, rest, pivots, a[pivots:], stride, w[pivots:], ldw, a[pivots*(stride+1):], stride)
	}
}

// factorFew factors a diagonal block of order len(inverse).
func factorFew[F num.Float](a []F, stride int, inverse []F) {
	for p := range inverse {
		row := a[p*stride:][:len(inverse)]
		inverse[p] = 1 / row[p]
		for i := p + 1; i < len(row); i++ {
			u := row[i] * inverse[p]
			for j := i; j < len(row); j++ {
				a[i*stride+j] -= u * row[j]
			}
			row[i] = u
		}
	}
}

// factorFour is factorFew unrolled for a whole block.
func factorFour[F num.Float](a []F, stride int, inverse []F) {
	a0, a1, a2, a3 := a[:4], a[stride:][:4], a[2*stride:][:4], a[3*stride:][:4]
	r0 := 1 / a0[0]
	w01, w02, w03 := a0[1], a0[2], a0[3]
	u01, u02, u03 := r0*w01, r0*w02, r0*w03
	d1, w12, w13 := a1[1]-u01*w01, a1[2]-u01*w02, a1[3]-u01*w03
	r1 := 1 / d1
	u12, u13 := r1*w12, r1*w13
	d2, w23 := a2[2]-u02*w02-u12*w12, a2[3]-u02*w03-u12*w13
	r2 := 1 / d2
	u23 := r2 * w23
	d3 := a3[3] - u03*w03 - u13*w13 - u23*w23
	a0[1], a0[2], a0[3] = u01, u02, u03
	a1[1], a1[2], a1[3] = d1, u12, u13
	a2[2], a2[3] = d2, u23
	a3[3] = d3
	inverse[0], inverse[1], inverse[2], inverse[3] = r0, r1, r2, 1/d3
}
