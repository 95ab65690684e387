package frontal

import (
	"context"
	"errors"
	"slices"

	"github.com/swell/swell/internal/base/bitset"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/dense"
)

// ErrPivot reports a pivot that rounding has left zero or of the wrong sign.
var ErrPivot = errors.New("the matrix is singular to working precision")

// A Workspace builds fronts on a stack. The zero value is ready for Reserve.
type Workspace[F num.Float] struct {
	included bitset.Set
	position []int32 // of each variable in the open front
	vars     stack[int32]
	values   stack[F]

	sorted         []int32
	moves          []move
	runs           []int
	local, scratch []F
}

// A stack hands out storage last in, first out. When it grows, earlier slices
// live on in the old array.
type stack[T any] struct {
	store []T
	top   int
}

func (s *stack[T]) push(n int) []T {
	if s.top += n; s.top > len(s.store) {
		s.store = num.Make[T](s.top + s.top/2)
	}
	return s.store[s.top-n : s.top : s.top]
}

// A Mark is a height of the stack.
type Mark struct{ vars, values int }

// Reserve makes room for the variables below n.
func (w *Workspace[F]) Reserve(n int) {
	w.included.Reserve(n)
	w.position = num.Resize(w.position, max(n, len(w.position)))
}

// Mark returns the height of the stack.
func (w *Workspace[F]) Mark() Mark { return Mark{w.vars.top, w.values.top} }

// Release frees all that was built since the mark.
func (w *Workspace[F]) Release(m Mark) { w.vars.top, w.values.top = m.vars, m.values }

// Trim gives back the stack, if it is empty and a large front has made it large.
func (w *Workspace[F]) Trim() {
	const large = 1 << 20
	if w.values.top == 0 && len(w.values.store) > large {
		w.values.store, w.scratch = nil, nil
	}
}

// Retain is Release for all but b, which moves.
func (w *Workspace[F]) Retain(m Mark, b Block[F]) Block[F] {
	w.Release(m)
	return b.pack(w.vars.push(len(b.Vars)), w.values.push(b.packedSize()))
}

// Include names a variable of the next front.
func (w *Workspace[F]) Include(v int32) { w.included.Add(v) }

// clearWhole is the size up to which a square is cleared sooner than its triangle.
const clearWhole = 128

// Open returns a zero front on the included variables, of which those below
// limit are its pivots.
func (w *Workspace[F]) Open(limit int32) Front[F] {
	w.sorted = w.included.Drain(w.sorted[:0])
	n := len(w.sorted)
	f := Front[F]{Block: Block[F]{w.vars.push(n), w.values.push(n * n), n}}
	if n <= clearWhole {
		clear(f.Val)
	} else {
		for i := range n {
			clear(f.Val[i*n+i : (i+1)*n])
		}
	}
	for k, v := range w.sorted {
		f.Vars[k], w.position[v] = v, int32(k)
	}
	f.Pivots, _ = slices.BinarySearch(f.Vars, limit)
	return f
}

// Add adds value to the entry of u and v, and its mirror image, in the front
// opened last.
func (w *Workspace[F]) Add(f *Front[F], u, v int32, value F) {
	i, j := int(w.position[u]), int(w.position[v])
	f.Val[min(i, j)*f.Stride+max(i, j)] += value
}

// Sum returns the front that is the sum of the blocks on the variables v with
// keep[v], or on all if keep is nil. Those below limit are its pivots.
func (w *Workspace[F]) Sum(blocks []Block[F], keep []bool, limit int32) Front[F] {
	for i := range blocks {
		for _, v := range blocks[i].Vars {
			if keep == nil || keep[v] {
				w.included.Add(v)
			}
		}
	}
	f := w.Open(limit)
	for i := range blocks {
		w.extendAdd(&f, &blocks[i], keep)
	}
	return f
}

// Eliminate factors the pivots of f in place. A pivot must come out negative if
// negative is set for its variable, and positive otherwise or if that is nil.
func (w *Workspace[F]) Eliminate(ctx context.Context, f *Front[F], negative []bool) error {
	if err := dense.LDLParallel(ctx, f.Val, len(f.Vars), f.Stride, f.Pivots, &w.scratch); err != nil {
		return err
	}
	for k, v := range f.Vars[:f.Pivots] {
		pivot := f.Val[k*(f.Stride+1)]
		if negative != nil && negative[v] {
			pivot = -pivot
		}
		if !num.Positive(pivot) {
			return ErrPivot
		}
	}
	return nil
}
