package chol

import "github.com/swell/swell/internal/base/num"

// A front costs about as much as frontCost entries of U, and one more for each
// variable of its border.
const frontCost = 32

// worthMerging reports whether a supernode should rather be widened by some
// columns of zeros than be a front of its own.
func worthMerging(pivots, border, widening int32) bool {
	return int(pivots)*int(widening) <= frontCost+int(border)
}

func (an *analysis) parent(s *supernode) *supernode {
	if s.parentStep == none {
		return nil
	}
	return &an.supernodes[an.owner[s.parentStep]]
}

// amalgamate merges each supernode into its parent where that is worth it, and
// returns the number of fronts.
func (an *analysis) amalgamate() (fronts int) {
	for i := range an.supernodes {
		s := &an.supernodes[i]
		parent := an.parent(s)
		if parent != nil {
			s.merged = worthMerging(s.pivots, s.border, parent.pivots+parent.border-s.border)
		}
		if s.merged {
			parent.pivots += s.pivots
		} else {
			s.fronts++
			fronts++
		}
		if parent != nil {
			parent.fronts += s.fronts
		}
	}
	return fronts
}

// placeFronts lays out the fronts in postorder. From the roots down, each subtree
// takes the last places that are still free below its parent.
func (an *analysis) placeFronts(t *tree, count int) {
	t.fronts = num.Resize(t.fronts, count)
	free := num.Resize(an.counts, count+1) // the end of the free places below front p is free[p+1]
	an.counts, free[0] = free, count
	for i := len(an.supernodes) - 1; i >= 0; i-- {
		s, above := &an.supernodes[i], int32(none)
		if parent := an.parent(s); parent != nil {
			above = parent.front
		}
		if s.merged {
			s.front = above
			continue
		}
		s.front = int32(free[above+1] - 1)
		free[above+1] -= int(s.fronts)
		free[s.front+1] = int(s.front)
		t.fronts[s.front] = front{pivots: s.pivots, border: s.border, parent: above, descendants: s.fronts - 1}
	}
	first, borders := int32(0), 0
	t.widest = 0
	for i := range t.fronts {
		fr := &t.fronts[i]
		fr.first, fr.borderStart = first, borders
		first, borders = first+fr.pivots, borders+int(fr.border)
		t.widest = max(t.widest, int(fr.border))
	}
	t.borders = num.Resize(t.borders, borders)
}

// numberVariables numbers the steps front by front, keeping their order within each.
func (an *analysis) numberVariables(t *tree) {
	n, next := len(an.order), an.counts
	t.row, t.variable = num.Resize(t.row, n), num.Resize(t.variable, n)
	for i := range t.fronts {
		next[i] = int(t.fronts[i].first)
	}
	for j, row := range an.order {
		place := &next[an.supernodes[an.owner[j]].front]
		t.row[*place], t.variable[row] = row, int32(*place)
		*place++
	}
}

// sortBorders fills in the fronts' borders in ascending order, by first listing
// for each step the fronts whose border holds it.
func (an *analysis) sortBorders(t *tree) {
	n := len(an.order)
	next := num.Zeros(an.counts, n+2)
	holders := num.Resize(an.holders, len(t.borders))
	an.counts, an.holders = next, holders
	for i := range an.supernodes {
		if s := &an.supernodes[i]; !s.merged {
			for _, j := range an.border(s) {
				next[j+2]++
			}
		}
	}
	for j := range n {
		next[j+2] += next[j+1]
	}
	for i := range an.supernodes {
		if s := &an.supernodes[i]; !s.merged {
			for _, j := range an.border(s) {
				holders[next[j+1]] = s.front
				next[j+1]++
			}
		}
	}
	for i := range t.fronts {
		t.fronts[i].border = 0
	}
	for v, row := range t.row {
		j := an.step[row]
		for _, holder := range holders[next[j]:next[j+1]] {
			fr := &t.fronts[holder]
			t.borders[fr.borderStart+int(fr.border)] = int32(v)
			fr.border++
		}
	}
}
