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
// beforehand, so that a solve has no recurrences. It suits well-conditioned matrices
// that are solved with many times, and is immutable.
//
// A large one has limbs, which are sets of subtrees that can be worked on side by side.
type Inverse[F num.Float] struct {
	// Order holds the row of the matrix for each entry of the vectors that it takes.
	// Those of each limb are together, and those of the trunk come last.
	Order []int32
	// A limb works on its own entries, followed by a copy of the trunk's.
	limbs []limb[F]
	trunk limb[F]
}

type limb[F num.Float] struct {
	lo, hi int
	panels simd.Panels[F]
}

// Invert returns the inverse of the matrix of f, which must be positive definite, rounded
// to the precision F.
func Invert[F num.Float](f *Factor[float64]) *Inverse[F] {
	limbOf, count := f.shareOut()
	all, a := make([]limb[F], count+1), &Inverse[F]{Order: make([]int32, 0, len(f.row))}
	position := make([]int32, len(f.row)) // of each variable in the order
	for k := range all {
		all[k].lo = len(a.Order)
		var fronts, widths, values int
		for s, fr := range f.fronts {
			if limbOf[s] != k {
				continue
			}
			for v := fr.first; v < fr.first+fr.pivots; v++ {
				position[v], a.Order = int32(len(a.Order)), append(a.Order, f.row[v])
			}
			fronts, widths, values = fronts+1, widths+int(fr.pivots+fr.border), values+int(fr.pivots)*int(fr.pivots+fr.border)
		}
		all[k].hi = len(a.Order)
		all[k].panels.Grow(fronts, widths, values)
	}
	var panel []float64
	for _, s := range f.byHeight() {
		fr, l := &f.fronts[s], &all[limbOf[s]]
		border := f.joinedBorder(fr)
		for i, v := range border {
			if border[i] = position[v] - int32(l.lo); int(position[v]) >= l.hi {
				border[i] -= int32(all[count].lo - l.hi)
			}
		}
		panel = invertFront(panel, f, fr)
		l.panels.Append(position[fr.first]-int32(l.lo), int(fr.pivots), border, panel)
	}
	a.limbs, a.trunk = all[:count], all[count]
	return a
}

// shareOut returns the limb of each front and the number of limbs. The fronts of
// the trunk get that number.
func (t *tree) shareOut() (limbOf []int, count int) {
	const leastEntries, mostLimbs = 10_000, 8
	before := t.entriesBefore()
	total := before[len(t.fronts)]
	limbOf = make([]int, len(t.fronts))
	if count = min(total/leastEntries, mostLimbs) &^ 1; count == 0 {
		return limbOf, 0
	}
	subtrees, trunk := t.subtreesUpTo(before, total/count*5/4)
	entries := func(s span) int { return before[s.hi] - before[s.lo] }
	slices.SortStableFunc(subtrees, func(a, b span) int { return cmp.Compare(entries(b), entries(a)) })
	loads := make([]int, count)
	for _, subtree := range subtrees {
		k := slices.Index(loads, slices.Min(loads))
		loads[k] += entries(subtree)
		for s := subtree.lo; s < subtree.hi; s++ {
			limbOf[s] = k
		}
	}
	for _, s := range trunk {
		limbOf[s] = count
	}
	return limbOf, count
}

// byHeight orders the fronts from the leaves up, and by their shape. Neighbours in
// that order seldom wait for each other, and the processor can foresee the lengths
// of their loops.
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
