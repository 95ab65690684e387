package dense

import (
	"context"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/simd"
)

// panelDepth is the number of pivots in a panel. A strip of that many rows
// fits the first-level cache.
const panelDepth = 96

// stripWidth is a whole number of the kernels' tiles.
func stripWidth[F num.Float]() int {
	if num.Single[F]() {
		return 64
	}
	return 32
}

// A panel is one right-looking step of the LDL of a large matrix. The columns
// right of its diagonal block are cut into strips, each packed on its own. All
// strips are solved and then all are updated, both in any order.
type panel[F num.Float] struct {
	a           []F // from the panel's first pivot on
	stride      int
	depth, rest int // pivots, and columns right of them
	strips      int
	inverse     []F // 1/d_i
	u, w        []F // strips of U and of DU
}

// startPanel factors the diagonal block of the first panel of a.
func startPanel[F num.Float](a []F, n, stride, pivots int, work *[]F) panel[F] {
	depth, width := min(panelDepth, pivots), stripWidth[F]()
	strips := (n - depth + width - 1) / width
	packed := strips * width * depth
	*work = num.Resize(*work, 2*packed+depth*(padded(depth)+1))
	p := panel[F]{
		a: a, stride: stride, depth: depth, rest: n - depth, strips: strips,
		u: (*work)[:packed], w: (*work)[packed : 2*packed], inverse: (*work)[2*packed:][:depth],
	}
	factorSmall(a, depth, stride, depth, p.inverse, (*work)[2*packed+depth:])
	return p
}

// solve finishes the panel's rows in strip s.
func (p *panel[F]) solve(s int) {
	width := stripWidth[F]()
	n, a := min(width, p.rest-s*width), p.a[p.depth+s*width:]
	u, w := p.u[s*width*p.depth:], p.w[s*width*p.depth:]
	for i := 0; i < p.depth; i += blockSize {
		m, rows := min(blockSize, p.depth-i), a[i*p.stride:]
		simd.SubMul(m, n, i, p.a[i:], p.stride, w, width, rows, p.stride)
		simd.Eliminate(n, p.inverse[i:i+m], p.a[i*(p.stride+1):], rows, p.stride, w[i*width:], width)
		for r := range m {
			copy(u[(i+r)*width:], rows[r*p.stride:][:n])
		}
	}
}

// update subtracts UᵀDU from the trailing rows that match strip s.
func (p *panel[F]) update(s int) {
	width := stripWidth[F]()
	i := s * width
	m, u := min(width, p.rest-i), p.u[i*p.depth:]
	rows := p.a[(p.depth+i)*p.stride+p.depth:]
	simd.SubMulUpper(m, m, p.depth, u, width, p.w[i*p.depth:], width, rows[i:], p.stride)
	for j := i + width; j < p.rest; j += width {
		simd.SubMul(m, min(width, p.rest-j), p.depth, u, width, p.w[j*p.depth:], width, rows[j:], p.stride)
	}
}

// finishParallel solves and updates all strips, on all processors if that
// repays waking them.
func (p *panel[F]) finishParallel(ctx context.Context) error {
	return forStrips(ctx, p.strips, p.rest, p.depth, p.solve, p.update)
}

// forStrips runs each step in turn on all strips of a panel whose update is a
// product of order rest with the inner dimension depth.
func forStrips(ctx context.Context, strips, rest, depth int, steps ...func(strip int)) error {
	const parallelWork = 1 << 23
	grain := 1
	if rest*rest < parallelWork/depth {
		grain = max(1, strips)
	}
	for _, step := range steps {
		err := parallel.Ranges(ctx, strips, grain, func(_, lo, hi int) error {
			for s := lo; s < hi; s++ {
				step(s)
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}
