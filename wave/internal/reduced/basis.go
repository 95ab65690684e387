package reduced

import (
	"math"
	"slices"

	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/simd"
)

const (
	// negligible is the length below which what is left of a unit vector after
	// orthogonalization adds nothing to a basis.
	negligible = 1e-9
	// chunk is the length of the pieces of long vectors that are kept in cache.
	chunk = 1 << 10
)

// A block is a list of real vectors of one length, stored one after another.
type block struct {
	count, length int
	values        []float64
}

func newBlock(count, length int) block { return block{count, length, make([]float64, count*length)} }

func (b block) row(i int) []float64 { return b.values[i*b.length:][:b.length] }

func (b block) slice(lo, hi int) block {
	return block{hi - lo, b.length, b.values[lo*b.length : hi*b.length]}
}

// appendParts appends the real and the imaginary part of x.
func (b *block) appendParts(x []complex128) {
	end := len(b.values)
	b.values = slices.Grow(b.values, 2*len(x))[:end+2*len(x)]
	re, im := b.values[end:][:len(x)], b.values[end+len(x):][:len(x)]
	for i, v := range x {
		re[i], im[i] = real(v), imag(v)
	}
	b.count += 2
}

// A basis is orthonormal vectors. They are kept in blocks so that it grows without
// being copied.
type basis []block

func (v basis) size() (size int) {
	for _, b := range v {
		size += b.count
	}
	return size
}

// products returns a block whose row i has the products of vector i of v with the
// vectors of w.
func (v basis) products(w block) block {
	c := newBlock(v.size(), w.count)
	const group = 4
	type task struct{ vectors, result block }
	var tasks []task
	first := 0
	for _, b := range v {
		for lo := 0; lo < b.count; lo += 2 * group {
			hi := min(lo+2*group, b.count)
			tasks = append(tasks, task{b.slice(lo, hi), c.slice(first+lo, first+hi)})
		}
		first += b.count
	}
	parallel.Do(len(tasks), 1, func(lo, hi int) {
		for _, t := range tasks[lo:hi] {
			for start := 0; start < w.length; start += chunk {
				end, j := min(start+chunk, w.length), 0
				for ; j+group <= w.count; j += group {
					for i := range t.vectors.count {
						s0, s1, s2, s3 := simd.Dot4(w.values[j*w.length+start:], w.length, t.vectors.row(i)[start:end])
						sum := t.result.row(i)[j:]
						sum[0], sum[1], sum[2], sum[3] = sum[0]+s0, sum[1]+s1, sum[2]+s2, sum[3]+s3
					}
				}
				for ; j < w.count; j++ {
					for i := range t.vectors.count {
						t.result.row(i)[j] += simd.Dot(t.vectors.row(i)[start:end], w.row(j)[start:])
					}
				}
			}
		}
	})
	return c
}

// subtract takes Σ_i c_ij v_i off each vector j of w.
func (v basis) subtract(w, c block) {
	parallel.Do(w.length, chunk, func(lo, hi int) {
		first := 0
		for _, b := range v {
			if b.count > 0 && w.count > 0 {
				simd.SubMul(w.count, hi-lo, b.count, c.values[first*c.length:], c.length, b.values[lo:], b.length, w.values[lo:], w.length)
			}
			first += b.count
		}
	})
}

// combine returns the vectors Σ_i c_ij v_i, which have the given length.
func (v basis) combine(c block, length int) block {
	w := newBlock(c.length, length)
	v.subtract(w, c)
	simd.Scale(w.values, -1, w.values)
	return w
}

// complement returns, on the storage of w, the orthonormal vectors that v needs
// to span w, whose vectors are at most of unit length. This is Gram and Schmidt's
// method by blocks; its second pass removes what normalizing has magnified.
func (v basis) complement(w block) block {
	for _, least := range []float64{negligible, 0.5} {
		v.subtract(w, v.products(w))
		kept := 0
		for i := range w.count {
			if normalizeAgainst(w.slice(0, kept), w.row(i), least) {
				copy(w.row(kept), w.row(i))
				kept++
			}
		}
		w = w.slice(0, kept)
	}
	return w
}

// normalizeAgainst makes x a unit vector orthogonal to the orthonormal q, unless
// what is left of it is shorter than least.
func normalizeAgainst(q block, x []float64, least float64) bool {
	norm := math.Sqrt(simd.Dot(x, x))
	for norm > least {
		for i := range q.count {
			simd.Axpy(x, -simd.Dot(x, q.row(i)), q.row(i))
		}
		before := norm
		if norm = math.Sqrt(simd.Dot(x, x)); norm > max(before/2, least) {
			simd.Scale(x, 1/norm, x)
			return true
		}
	}
	return false
}

func (b block) transposed() block {
	t := newBlock(b.length, b.count)
	for i := range b.count {
		for j, v := range b.row(i) {
			t.values[j*b.count+i] = v
		}
	}
	return t
}

// resized returns a copy of b that is cut, or padded with zeros, to a new shape.
func (b block) resized(count, length int) block {
	c := newBlock(count, length)
	for i := range min(count, b.count) {
		copy(c.row(i), b.row(i))
	}
	return c
}

// times returns the matrix product of b and c, with their vectors as rows.
func (b block) times(c block) block { return basis{c}.combine(b.transposed(), c.length) }
