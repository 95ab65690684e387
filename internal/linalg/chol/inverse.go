package chol

import (
	"cmp"
	"math"
	"slices"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/simd"
)

// An Inverse applies the inverse of a positive definite matrix as Gᵀ G, where G is a
// product of one dense panel for each front. The triangles of the factor are inverted
// beforehand, so that a solve has no recurrences. It suits small, well-conditioned
// matrices that are solved with many times, and is immutable.
type Inverse[F num.Float] struct {
	// Order holds the row of the matrix for each entry of the vectors that Solve takes.
	Order  []int32
	panels simd.Panels[F]
}

// Invert returns the inverse of the matrix of f, which must be positive definite, rounded
// to the precision F.
func Invert[F num.Float](f *Factor[float64]) *Inverse[F] {
	inverse := &Inverse[F]{Order: slices.Clone(f.row)}
	values := 0
	for _, fr := range f.fronts {
		values += int(fr.pivots) * int(fr.pivots+fr.border)
	}
	inverse.panels.Grow(len(f.fronts), len(f.row)+len(f.borders), values)
	var panel []float64
	for _, s := range f.byHeight() {
		fr := &f.fronts[s]
		panel = invertFront(panel, f, fr)
		inverse.panels.Append(fr.first, int(fr.pivots), f.joinedBorder(fr), panel)
	}
	return inverse
}

// byHeight orders the fronts from the leaves up, and by their shape. Neighbours in that order
// seldom wait for each other, and the processor can foresee the lengths of their loops.
func (t *tree) byHeight() []int32 {
	order, heights := make([]int32, len(t.fronts)), make([]int32, len(t.fronts))
	for s, fr := range t.fronts {
		if order[s] = int32(s); fr.parent != none {
			heights[fr.parent] = max(heights[fr.parent], heights[s]+1)
		}
	}
	slices.SortStableFunc(order, func(a, b int32) int {
		return cmp.Or(cmp.Compare(heights[a], heights[b]), cmp.Compare(t.fronts[a].pivots, t.fronts[b].pivots), cmp.Compare(t.fronts[a].border, t.fronts[b].border))
	})
	return order
}

// invertFront returns, by rows, [U⁻¹ D^(−½), −U⁻¹ R] for the front's unit triangle U and
// its rectangle R.
func invertFront(panel []float64, f *Factor[float64], fr *front) []float64 {
	pivots, border, u := int(fr.pivots), int(fr.border), f.rows(fr)
	width, triangle := pivots+border, u[:fr.triangle()]
	panel = num.Zeros(panel, pivots*width)
	for i := pivots - 1; i >= 0; i-- {
		row, later := panel[i*width:][:width], pivots-1-i
		row[i] = 1 / math.Sqrt(f.pivots[int(fr.first)+i])
		simd.Scale(row[pivots:], -1, u[fr.triangle()+i*border:][:border])
		simd.SubMul(1, width, later, triangle[len(triangle)-later:], 1, panel[(i+1)*width:], width, row, width)
		triangle = triangle[:len(triangle)-later]
	}
	return panel
}

// joinedBorder returns the variables of a front's border, undoing detachBranches.
func (f *Factor[F]) joinedBorder(fr *front) []int32 {
	border := slices.Clone(f.border(fr))
	for k, v := range border {
		if extra := int(v) - len(f.row); extra >= 0 {
			border[k] = f.shared[extra]
		}
	}
	return border
}

// Scratch returns the length of the work that Solve needs.
func (a *Inverse[F]) Scratch() int { return a.panels.Scratch() }

// Entries returns the number of values that a solve reads twice.
func (a *Inverse[F]) Entries() int { return a.panels.Entries() }

// Solve overwrites x, which is in the inverse's Order, with A⁻¹x.
func (a *Inverse[F]) Solve(x, work []F) {
	a.panels.Forward(x, work)
	a.panels.Backward(x, work)
}
