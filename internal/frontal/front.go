// Package frontal eliminates variables from sums of dense symmetric blocks, the
// step that multifrontal factorization repeats.
//
// Variables are numbered in their order of elimination, so every list of them
// ascends and the ones to eliminate come first.
package frontal

import (
	"slices"

	"github.com/swell/swell/internal/dense"
	"github.com/swell/swell/internal/num"
)

// A Block is a symmetric matrix on ascending variables, of which the upper
// triangle is stored by rows.
type Block[F num.Float] struct {
	Vars   []int32
	Val    []F
	Stride int
}

// At returns the entry of the i-th and j-th variable.
func (b Block[F]) At(i, j int) F { return b.Val[min(i, j)*b.Stride+max(i, j)] }

// Clone returns a copy of b on storage of its own.
func (b Block[F]) Clone() Block[F] {
	return b.copyTo(make([]int32, len(b.Vars)), make([]F, len(b.Vars)*len(b.Vars)))
}

// copyTo packs b into storage that may overlap it from below.
func (b Block[F]) copyTo(vars []int32, val []F) Block[F] {
	n := copy(vars, b.Vars)
	for i := range n {
		copy(val[i*n+i:(i+1)*n], b.Val[i*b.Stride+i:])
	}
	return Block[F]{vars, val, n}
}

// A Front is a block whose first Pivots variables are to be, or have been,
// eliminated.
type Front[F num.Float] struct {
	Block[F]
	Pivots int
}

// Schur returns what the elimination leaves on the other variables, as a view.
func (f Front[F]) Schur() Block[F] {
	return Block[F]{f.Vars[f.Pivots:], f.Val[min(len(f.Val), f.Pivots*(f.Stride+1)):], f.Stride}
}

// Factor returns a copy of the part of f that BackSolve needs.
func (f Front[F]) Factor() Front[F] {
	return Front[F]{Block[F]{slices.Clone(f.Vars), slices.Clone(f.Val[:f.Pivots*f.Stride]), f.Stride}, f.Pivots}
}

// BackSolve sets the eliminated variables in x from the others, so that their
// equations hold with a zero right-hand side.
func (w *Workspace[F]) BackSolve(f *Front[F], x []F) {
	w.local = num.Resize(w.local, len(f.Vars))
	local := w.local
	clear(local[:f.Pivots])
	for k := f.Pivots; k < len(local); k++ {
		local[k] = x[f.Vars[k]]
	}
	dense.BackSubstitute(f.Val, len(local), f.Stride, f.Pivots, local)
	for k, v := range f.Vars[:f.Pivots] {
		x[v] = local[k]
	}
}
