// Package simd holds the vector kernels. Each has a twin in Go, which runs on
// other processors and under the purego tag.
package simd

import "github.com/swell/swell/internal/num"

// Axpy adds alpha x to y[:len(x)].
func Axpy[F num.Float](y []F, alpha F, x []F) {
	y = y[:len(x)]
	for i, v := range x {
		y[i] += alpha * v
	}
}

// Scale sets y[:len(x)] = alpha x. The slices may be the same.
func Scale[F num.Float](y []F, alpha F, x []F) {
	y = y[:len(x)]
	for i, v := range x {
		y[i] = alpha * v
	}
}

// Dot returns the product of x and y[:len(x)].
func Dot[F num.Float](x, y []F) F {
	y = y[:len(x)]
	var sum F
	for i, v := range x {
		sum += v * y[i]
	}
	return sum
}

// SubMul subtracts AᵀB from C, where A is k×m, B is k×n and C is m×n, all by
// rows with the given strides.
func SubMul[F num.Float](m, n, k int, a []F, lda int, b []F, ldb int, c []F, ldc int) {
	for i := range m {
		for p := range k {
			Axpy(c[i*ldc:], -a[p*lda+i], b[p*ldb:p*ldb+n])
		}
	}
}

// PanelWidth is the row length of the panels that PanelRow combines.
const PanelWidth = 32

// PanelRow sets dst to the sum of vals[k] times row slot[cols[k]] of panel.
// Indices are not checked.
func PanelRow[F num.Float](dst *[PanelWidth]F, cols []int32, vals []F, slot []int32, panel [][PanelWidth]F) {
	*dst = [PanelWidth]F{}
	for k, j := range cols {
		Axpy(dst[:], vals[k], panel[slot[j]][:])
	}
}

// SymBlocks adds to y the product of x and the block rows first, first+1, … of
// a symmetric matrix stored in 4×4 blocks, each by rows. Block p lies in block
// column col[p]. The r-th of these block rows has the blocks from start[2r] to
// start[2r+1], which stand for their mirror image too, and those from there to
// start[2r+2], which do not. Indices are not checked.
func SymBlocks[F num.Float](y, x []F, first int, start, col []int32, blocks [][16]F) {
	for r := range len(start) / 2 {
		row := 4 * (first + r)
		for p := start[2*r]; p < start[2*r+2]; p++ {
			c := 4 * int(col[p])
			for i := range 4 {
				for j := range 4 {
					y[row+i] += blocks[p][4*i+j] * x[c+j]
					if p < start[2*r+1] {
						y[c+j] += blocks[p][4*i+j] * x[row+i]
					}
				}
			}
		}
	}
}

// Advance is a leapfrog update: v -= w y, next = x + v, and y is cleared. All
// slices have one length, a multiple of 4.
func Advance[F num.Float](next, x, v, y, w []F) {
	for i := range next {
		v[i] -= w[i] * y[i]
		next[i] = x[i] + v[i]
		y[i] = 0
	}
}

// Weigh sets dst = w y and clears y. All slices have one length, a multiple of 4.
func Weigh[F num.Float](dst, y, w []F) {
	for i := range dst {
		dst[i] = w[i] * y[i]
		y[i] = 0
	}
}
