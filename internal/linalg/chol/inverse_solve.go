package chol

import (
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/simd"
)

// Work is the storage of one solve with an [Inverse], or with any of the same pattern.
type Work[F num.Float] struct {
	limbs, scratch [][]F // the last scratch is the trunk's
}

// NewWork returns the storage for a solve.
func (a *Inverse[F]) NewWork() (w Work[F]) {
	for _, l := range a.limbs {
		w.limbs, w.scratch = append(w.limbs, simd.Aligned[F](l.hi-l.lo+a.trunk.hi-a.trunk.lo)), append(w.scratch, simd.Aligned[F](l.panels.Scratch()))
	}
	w.scratch = append(w.scratch, simd.Aligned[F](a.trunk.panels.Scratch()))
	return w
}

// Limbs returns the number of limbs, which may be zero.
func (a *Inverse[F]) Limbs() int { return len(a.limbs) }

// Limb returns the range of the entries of limb k.
func (a *Inverse[F]) Limb(k int) (lo, hi int) { return a.limbs[k].lo, a.limbs[k].hi }

// Solve overwrites x, which is in the inverse's Order, with A⁻¹x. It calls Gather
// for each limb, then Join, and then Spread for each limb. The limbs may take
// either step at the same time.
func (a *Inverse[F]) Solve(x []F, w Work[F]) {
	for k := range a.limbs {
		a.Gather(k, x, w)
	}
	a.Join(x, w)
	for k := range a.limbs {
		a.Spread(k, x, w)
	}
}

// Gather eliminates the entries of limb k.
func (a *Inverse[F]) Gather(k int, x []F, w Work[F]) {
	l, y := &a.limbs[k], w.limbs[k]
	clear(y[copy(y, x[l.lo:l.hi]):])
	l.panels.Forward(y, w.scratch[k])
}

// Join solves for the entries of the trunk, and returns the first of them.
func (a *Inverse[F]) Join(x []F, w Work[F]) (first int) {
	trunk := x[a.trunk.lo:a.trunk.hi]
	for k, l := range a.limbs {
		simd.Axpy(trunk, 1, w.limbs[k][l.hi-l.lo:])
	}
	a.trunk.panels.Forward(trunk, w.scratch[len(a.limbs)])
	a.trunk.panels.Backward(trunk, w.scratch[len(a.limbs)])
	return a.trunk.lo
}

// Spread solves for the entries of limb k.
func (a *Inverse[F]) Spread(k int, x []F, w Work[F]) {
	l, y := &a.limbs[k], w.limbs[k]
	copy(y[l.hi-l.lo:], x[a.trunk.lo:a.trunk.hi])
	l.panels.Backward(y, w.scratch[k])
	copy(x[l.lo:l.hi], y)
}
