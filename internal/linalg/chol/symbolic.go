package chol

import (
	"context"
	"slices"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/order"
)

const stepsPerCheck = 1 << 12 // of the context

// An analysis is the workspace of the symbolic phase, which finds the tree for
// a given order. It refers to a row by its step, its place in that order.
type analysis struct {
	order []int32
	step  []int32

	supernodes []supernode
	borders    []int32
	owner      []int32 // the supernode of each step
	waiting    []int32 // for each step, the first supernode whose border starts there
	mark       []int32
	pattern    []int32 // of the open supernode, with the steps it has taken
	holders    []int32
	counts     []int
}

// A supernode is a run of steps whose rows of U are stored with the same pattern.
type supernode struct {
	borderStart int
	pivots      int32
	border      int32
	parentStep  int32 // the first step of the border
	sibling     int32 // the next that waits for parentStep
	fronts      int32 // in its subtree
	front       int32 // that it becomes, or joins
	merged      bool  // into its parent
}

func (an *analysis) border(s *supernode) []int32 { return an.borders[s.borderStart:][:s.border] }

func (an *analysis) build(ctx context.Context, t *tree, g order.Graph) error {
	if err := an.findSupernodes(ctx, g); err != nil {
		return err
	}
	an.placeFronts(t, an.amalgamate())
	an.numberVariables(t)
	an.sortBorders(t)
	t.pack()
	t.cut()
	return ctx.Err()
}

// findSupernodes eliminates symbolically. The pattern of a row of U is the union
// of its pattern in A and the borders of the supernodes that wait for it; the
// row extends the open supernode if that adds little.
func (an *analysis) findSupernodes(ctx context.Context, g order.Graph) error {
	n := len(an.order)
	an.step, an.owner, an.waiting = num.Resize(an.step, n), num.Resize(an.owner, n), num.Resize(an.waiting, n)
	an.mark, an.pattern = num.Resize(an.mark, n), num.Resize(an.pattern, n+1)[:0]
	an.supernodes, an.borders = an.supernodes[:0], an.borders[:0]
	for j, row := range an.order {
		an.step[row], an.waiting[j], an.mark[j] = int32(j), none, none
	}
	first, stamp := int32(0), int32(0)
	for j := range int32(n) {
		if j%stepsPerCheck == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if j > 0 && an.mark[j] != stamp {
			an.close(first, j, an.pattern)
			first, stamp, an.pattern = j, j, an.pattern[:0]
		}
		before, row := len(an.pattern), an.order[j]
		an.widen(j, stamp, g.Adjacent[g.Start[row]:g.Start[row+1]])
		if first < j && !worthMerging(j-first, int32(before)-(j-first), int32(len(an.pattern)-before)) {
			an.close(first, j, an.pattern[:before])
			an.pattern = slices.DeleteFunc(an.pattern, func(i int32) bool { return i <= j })
			first = j
		}
		an.owner[j] = int32(len(an.supernodes))
	}
	if n > 0 {
		an.close(first, int32(n), nil)
	}
	return nil
}

// widen adds the row of step j to the pattern, whose members bear the stamp.
func (an *analysis) widen(j, stamp int32, columns []int32) {
	pattern, length, mark := an.pattern[:cap(an.pattern)], len(an.pattern), an.mark
	add := func(i int32) {
		pattern[length] = i
		length += count(i > j) & count(mark[i] != stamp)
		mark[i] = stamp
	}
	for _, column := range columns {
		add(an.step[column])
	}
	for s := an.waiting[j]; s != none; s = an.supernodes[s].sibling {
		for _, i := range an.border(&an.supernodes[s]) {
			add(i)
		}
	}
	an.pattern = pattern[:length]
}

// count is 1 for true. It stands in for branches that cannot be predicted.
func count(b bool) int {
	if b {
		return 1
	}
	return 0
}

// close records the supernode of the steps from first up to end.
func (an *analysis) close(first, end int32, pattern []int32) {
	start := len(an.borders)
	an.borders = grow(an.borders, start+len(pattern))
	border, length, earliest := an.borders[start:], 0, ^uint32(0)
	for _, i := range pattern {
		border[length] = i
		length += count(i >= end)
		earliest = min(earliest, uint32(i-end))
	}
	an.borders = an.borders[:start+length]
	s := supernode{pivots: end - first, borderStart: start, border: int32(length), parentStep: none}
	if length > 0 {
		s.parentStep = end + int32(earliest)
		s.sibling, an.waiting[s.parentStep] = an.waiting[s.parentStep], int32(len(an.supernodes))
	}
	an.supernodes = grow(an.supernodes, len(an.supernodes)+1)
	an.supernodes[len(an.supernodes)-1] = s
}
