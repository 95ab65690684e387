// Package frontal eliminates variables from sums of dense symmetric blocks, the
// step that multifrontal factorization repeats.
//
// Variables are numbered in their order of elimination, so every list of them
// ascends and the ones to eliminate come first.
package frontal

import (
	"slices"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/dense"
)

// A Block is a symmetric matrix on ascending variables, of which the upper
// triangle is stored by rows: at a stride, or packed if that is zero.
type Block[F num.Float] struct {
	Vars   []int32
	Val    []F
	Stride int
}

// row returns the i-th row, of which only the entries from the i-th on are its own.
func (b *Block[F]) row(i int) []F {
	if b.Stride == 0 {
		return b.Val[i*len(b.Vars)-i*(i+1)/2:]
	}
	return b.Val[i*b.Stride:]
}

// At returns the entry of the i-th and j-th variable.
func (b Block[F]) At(i, j int) F { return b.row(min(i, j))[max(i, j)] }

func (b Block[F]) packedSize() int { return len(b.Vars) * (len(b.Vars) + 1) / 2 }

// Clone returns a packed copy of b on storage of its own.
func (b Block[F]) Clone() Block[F] {
	return b.pack(make([]int32, len(b.Vars)), make([]F, b.packedSize()))
}

// pack copies b into storage that may overlap it from below.
func (b Block[F]) pack(vars []int32, val []F) Block[F] {
	n, rest := copy(vars, b.Vars), val
	for i := range n {
		rest = rest[copy(rest, b.row(i)[i:n]):]
	}
	return Block[F]{Vars: vars, Val: val}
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
