// Package blocked stores symmetric sparse matrices for repeated products, which
// are bound by memory. It keeps one triangle only, in dense 4×4 blocks with one
// index each, in an order that keeps the blocks full.
//
// A block between two chunks of rows is stored in both, so that each chunk
// writes to its own rows only and a product needs no reduction.
package blocked

import (
	"context"

	"github.com/swell/swell/internal/bitset"
	"github.com/swell/swell/internal/csr"
	"github.com/swell/swell/internal/num"
	"github.com/swell/swell/internal/parallel"
	"github.com/swell/swell/internal/simd"
)

// A Matrix is immutable.
type Matrix[F num.Float] struct {
	*Layout
	chunks []chunk[F]
}

// A chunk has its block rows as simd.SymBlocks takes them.
type chunk[F num.Float] struct {
	start, cols []int32
	blocks      [][side * side]F
}

// New returns the symmetric matrix a in the given layout.
func New[F num.Float](ctx context.Context, a *csr.Matrix[F], l *Layout) (*Matrix[F], error) {
	m := &Matrix[F]{l, make([]chunk[F], l.Chunks())}
	return m, parallel.For(ctx, len(m.chunks), func(_, c int) error {
		m.chunks[c].list(a, l, c)
		m.chunks[c].fill(a, l, c)
		return nil
	})
}

// rows returns the rows of block row b.
func (l *Layout) rows(b int32) []int32 { return l.Order[side*b : min(int(side*(b+1)), len(l.Order))] }

// list finds the blocks of chunk c.
func (k *chunk[F]) list(a *csr.Matrix[F], l *Layout, c int) {
	first, end := int32(l.chunks[c]), int32(l.chunks[c+1])
	var set bitset.Set
	set.Reserve(l.Len() / side)
	var found []int32
	k.start = make([]int32, 1, 2*(end-first)+1)
	for b := first; b < end; b++ {
		for _, i := range l.rows(b) {
			cols, vals := a.Row(int(i))
			for p, j := range cols {
				if vals[p] != 0 {
					set.Add(l.Place[j] / side)
				}
			}
		}
		found = set.Drain(found[:0])
		for _, col := range found {
			if b < col && col < end {
				k.cols = append(k.cols, col)
			}
		}
		k.start = append(k.start, int32(len(k.cols)))
		for _, col := range found {
			if col < first || col == b || col >= end {
				k.cols = append(k.cols, col)
			}
		}
		k.start = append(k.start, int32(len(k.cols)))
	}
}

func (k *chunk[F]) fill(a *csr.Matrix[F], l *Layout, c int) {
	first, end := int32(l.chunks[c]), int32(l.chunks[c+1])
	k.blocks = num.Make[[side * side]F](len(k.cols))
	slot := make([]int32, l.Len()/side)
	for b := first; b < end; b++ {
		for p := k.start[2*(b-first)]; p < k.start[2*(b-first)+2]; p++ {
			slot[k.cols[p]] = p
		}
		for r, i := range l.rows(b) {
			cols, vals := a.Row(int(i))
			for p, j := range cols {
				place := l.Place[j]
				if col := place / side; vals[p] != 0 && (col < first || col >= b) {
					k.blocks[slot[col]][side*r+int(place%side)] = vals[p]
				}
			}
		}
	}
}

// Bytes returns the memory that a product reads from the matrix.
func (m *Matrix[F]) Bytes() (bytes int) {
	size := 8
	if num.Single[F]() {
		size = 4
	}
	for _, k := range m.chunks {
		bytes += 4*(len(k.start)+len(k.cols)) + side*side*size*len(k.blocks)
	}
	return bytes
}

// stripRows is few enough for a strip of several vectors to stay in the first cache.
const stripRows = 512

// Sweep adds the product with x to the rows of y in chunk c. It calls done, if not
// nil, with each strip lo ≤ p < hi of them as soon as it is complete.
func (m *Matrix[F]) Sweep(y, x []F, c int, done func(lo, hi int)) {
	k := &m.chunks[c]
	first, end := m.Chunk(c)
	for lo := first; lo < end; lo += stripRows {
		hi := min(end, lo+stripRows)
		simd.SymBlocks(y, x, lo/side, k.start[2*(lo-first)/side:2*(hi-first)/side+1], k.cols, k.blocks)
		if done != nil {
			done(lo, hi)
		}
	}
}
