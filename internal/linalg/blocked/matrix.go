// Package blocked stores symmetric sparse matrices for repeated products, which
// are bound by memory. It takes the rows four at a time, in an order that makes
// those neighbours.
//
// Long rows are kept in dense 4×4 blocks with one index each, and in one triangle
// only. Short rows would leave blocks mostly empty, so they are kept whole, side by
// side in slices. A block between two chunks of rows is stored in both, so that each
// chunk writes to its own rows only and a product needs no reduction.
package blocked

import (
	"context"
	"unsafe"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/simd"
)

// A Matrix is immutable.
type Matrix[F num.Float] struct {
	*Layout
	chunks []chunk[F]
	stream bool
}

// A chunk has each of its block rows either as simd.SymBlocks or as simd.AddSlices
// takes them.
type chunk[F num.Float] struct {
	blockStart, cols []int32
	blocks           [][side * side]F

	sliceStart []int32
	slices     []simd.Slice[F]
}

// New returns the symmetric matrix a in the given layout.
func New[F num.Float](ctx context.Context, a *csr.Matrix[F], l *Layout) (*Matrix[F], error) {
	m := &Matrix[F]{Layout: l, chunks: make([]chunk[F], l.Chunks())}
	err := parallel.For(ctx, len(m.chunks), func(_, c int) error {
		m.chunks[c] = newChunk(a, l, c)
		return nil
	})
	m.stream = m.Bytes() > pastCache
	return m, err
}

// pastCache is a size in bytes of which caches hold little.
const pastCache = 128 << 20

// Bytes returns the memory that a product reads from the matrix.
func (m *Matrix[F]) Bytes() (bytes int) {
	for _, k := range m.chunks {
		bytes += len(k.blocks)*int(4+unsafe.Sizeof(k.blocks[0])) + len(k.slices)*int(unsafe.Sizeof(k.slices[0]))
	}
	return bytes
}

// stripRows is few enough for a strip of several vectors to stay in the first cache.
const stripRows = 512

// Sweep adds the product with x to the rows of y in chunk c. It calls done, if not
// nil, with each strip lo ≤ p < hi of them as soon as it is complete.
func (m *Matrix[F]) Sweep(y, x []F, c int, done func(lo, hi int)) {
	first, end := m.Chunk(c)
	for lo := first; lo < end; lo += stripRows {
		hi := min(end, lo+stripRows)
		m.strip(y, x, c, lo, hi, m.stream)
		if done != nil {
			done(lo, hi)
		}
	}
}

// SweepMany is Sweep for several vectors, which reads the matrix from memory once.
func (m *Matrix[F]) SweepMany(y, x [][]F, c int) {
	const rows = stripRows / 4 // so that long ones stay in the second cache
	first, end := m.Chunk(c)
	for lo := first; lo < end; lo += rows {
		for k := range x {
			m.strip(y[k], x[k], c, lo, min(end, lo+rows), false)
		}
	}
}

func (m *Matrix[F]) strip(y, x []F, c, lo, hi int, stream bool) {
	k := &m.chunks[c]
	from, to := lo/side-m.Layout.chunks[c], hi/side-m.Layout.chunks[c]
	if start := k.blockStart[2*from : 2*to+1]; start[0] < start[len(start)-1] {
		simd.SymBlocks(y, x, lo/side, start, k.cols, k.blocks, stream)
	}
	if start := k.sliceStart[from : to+1]; start[0] < start[len(start)-1] {
		simd.AddSlices(y[lo:hi], x, start, k.slices)
	}
}
