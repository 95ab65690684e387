package dense

import (
	"context"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/simd"
)

// ComplexLDL is [LDL] for the complex symmetric matrix re + i im. Nothing is
// conjugated.
func ComplexLDL[F num.Float](re, im []F, n, stride, pivots int, work *[]F) {
	for first := 0; first < pivots; first += stripWidth[F]() {
		corner := first * (stride + 1)
		p := startComplexPanel(re[corner:], im[corner:], n-first, stride, pivots-first, work)
		for s := 1; s < p.strips; s++ {
			p.solve(s)
		}
		for s := range p.strips {
			p.update(s)
		}
	}
}

// ComplexLDLParallel is ComplexLDL on all processors, with the same result to
// the bit. It fails only if ctx ends.
func ComplexLDLParallel[F num.Float](ctx context.Context, re, im []F, n, stride, pivots int, work *[]F) error {
	for first := 0; first < pivots; first += stripWidth[F]() {
		corner := first * (stride + 1)
		p := startComplexPanel(re[corner:], im[corner:], n-first, stride, pivots-first, work)
		solveLater := func(s int) {
			if s > 0 {
				p.solve(s)
			}
		}
		if err := forStrips(ctx, p.strips, p.n-p.depth, 4*p.depth, solveLater, p.update); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// A complexPanel is one right-looking step of ComplexLDL. All its columns are cut
// into strips, and the first strip holds the diagonal block.
//
// Each row of U and of W = DU is packed as two real rows, so that either part of
// UᵀW is one real product: the rows (Re u, Im u) meet (Re w, −Im w) for the real
// part, and (Im w, Re w) for the imaginary part.
type complexPanel[F num.Float] struct {
	re, im              []F // from the panel's first pivot on
	n, stride           int
	depth, strips       int
	inverse             []F // the two parts of each 1/d_i
	u, forReal, forImag []F
}

// startComplexPanel solves the first strip of the first panel of a matrix.
func startComplexPanel[F num.Float](re, im []F, n, stride, pivots int, work *[]F) complexPanel[F] {
	width := stripWidth[F]()
	depth, strips := min(width, pivots), (n+width-1)/width
	size := 2 * depth * strips * width
	*work = num.Resize(*work, 3*size+2*depth)
	p := complexPanel[F]{
		re: re, im: im, n: n, stride: stride, depth: depth, strips: strips,
		u: (*work)[:size], forReal: (*work)[size : 2*size], forImag: (*work)[2*size : 3*size], inverse: (*work)[3*size:],
	}
	p.solve(0)
	return p
}

// packedAt returns where the given column of the panel's given row is packed.
func (p *complexPanel[F]) packedAt(row, column int) int {
	width := stripWidth[F]()
	return 2*(column/width*p.depth+row)*width + column%width
}

// subtract takes the terms of the pivots from lo up to hi off the m×n block that
// starts at (i, j). Neither its rows nor its columns may cross the end of a strip.
func (p *complexPanel[F]) subtract(i, j, m, n, lo, hi int) {
	if lo == hi {
		return
	}
	width, k := stripWidth[F](), 2*(hi-lo)
	u, w, at := p.u[p.packedAt(lo, i):], p.packedAt(lo, j), i*p.stride+j
	if i == j {
		simd.SubMulUpper(m, n, k, u, width, p.forReal[w:], width, p.re[at:], p.stride)
		simd.SubMulUpper(m, n, k, u, width, p.forImag[w:], width, p.im[at:], p.stride)
		return
	}
	simd.SubMul(m, n, k, u, width, p.forReal[w:], width, p.re[at:], p.stride)
	simd.SubMul(m, n, k, u, width, p.forImag[w:], width, p.im[at:], p.stride)
}

// solve finishes the panel's rows in strip s, left-looking by blocks of rows.
func (p *complexPanel[F]) solve(s int) {
	start := s * stripWidth[F]()
	end := min(start+stripWidth[F](), p.n)
	for block := 0; block < p.depth; block += blockSize {
		m, j := min(blockSize, p.depth-block), max(start, block)
		p.subtract(block, j, m, end-j, 0, block)
		for i := block; i < block+m; i++ {
			j = max(start, i)
			p.subtract(i, j, 1, end-j, block, i)
			if s == 0 {
				inverse := 1 / complex(float64(p.re[i*(p.stride+1)]), float64(p.im[i*(p.stride+1)]))
				p.inverse[2*i], p.inverse[2*i+1] = F(real(inverse)), F(imag(inverse))
				j++
			}
			if j < end {
				p.divide(i, j, end-j)
			}
		}
	}
}

// divide turns n entries of row i, from column j on, from W into U, and packs both.
func (p *complexPanel[F]) divide(i, j, n int) {
	re, im := p.re[i*p.stride+j:][:n], p.im[i*p.stride+j:][:n]
	first := p.packedAt(i, j)
	second := first + stripWidth[F]()
	copy(p.forReal[first:], re)
	copy(p.forImag[first:], im)
	copy(p.forImag[second:], re)
	uRe, uIm, negated := p.u[first:][:n], p.u[second:][:n], p.forReal[second:][:n]
	c, d := p.inverse[2*i], p.inverse[2*i+1]
	for k, a := range re {
		b := im[k]
		uRe[k], uIm[k], negated[k] = a*c-b*d, a*d+b*c, -b
	}
	copy(re, uRe)
	copy(im, uIm)
}

// update subtracts UᵀDU from the trailing rows that match strip s.
func (p *complexPanel[F]) update(s int) {
	width := stripWidth[F]()
	i, end := max(s*width, p.depth), min((s+1)*width, p.n)
	if i >= end {
		return
	}
	p.subtract(i, i, end-i, end-i, 0, p.depth)
	for j := end; j < p.n; j += width {
		p.subtract(i, j, end-i, min(width, p.n-j), 0, p.depth)
	}
}
