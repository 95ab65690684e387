package corrector

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/swell/swell/corrector/internal/frontal"
	"github.com/swell/swell/mesh"
)

// condensed is the default method: one multifrontal factorization for each
// patch, along a tree of the active triangles that all patches share. A subtree
// that lies wholly in a patch is eliminated the same way in every such patch, so
// it is reduced once and remembered. The smallest subtrees are the coarse
// triangles, whose insides no patch ever sees; they are filled in once for each
// basis function.
type condensed[F mesh.Float] struct {
	*layout[F]
	*skeleton
	leaf   []int32 // the node at each place
	weight []int32 // the summed border sizes of the places before each
	memos  []memo[F]

	mu    sync.Mutex
	live  []int32 // the nodes with a reduction
	batch int32
}

// A reduction is a subtree with all that lies within it eliminated.
type reduction[F mesh.Float] struct {
	schur  frontal.Block[F]
	fronts []frontal.Front[F] // in the order of elimination
	inner  []int32            // of a triangle: the vertices of the local variables in its fronts
}

type memo[F mesh.Float] struct {
	mu        sync.Mutex
	reduction atomic.Pointer[reduction[F]]
	lastUse   atomic.Int32 // a batch
}

func newCondensed[F mesh.Float](l *layout[F]) *condensed[F] {
	m := &condensed[F]{layout: l}
	if l.tree == nil {
		return m
	}
	m.skeleton, m.memos = newSkeleton(l), make([]memo[F], len(l.tree.Nodes))
	m.leaf, m.weight = make([]int32, len(l.order)), make([]int32, len(l.order)+1)
	for i, node := range l.tree.Nodes {
		if node.Left < 0 {
			m.leaf[node.Lo] = int32(i)
			m.weight[node.Hi] = m.weight[node.Lo] + int32(l.borderSize(l.order[node.Lo]))
		}
	}
	return m
}

// Sizes from which a reduction is too dear to compute twice.
const (
	dearInside = 2048
	dearBorder = 1024
)

// prepare forgets the reductions that the last batch did not use; they come out
// the same if they are needed again. It returns the large triangles of the next
// batch, largest first, which are best condensed side by side.
func (m *condensed[F]) prepare(batch []int32) []int32 {
	m.live = slices.DeleteFunc(m.live, func(node int32) bool {
		memo := &m.memos[node]
		r := memo.reduction.Load()
		stale := memo.lastUse.Load() != m.batch && len(r.inner) < dearInside && len(r.schur.Vars) < dearBorder
		if stale {
			memo.reduction.Store(nil)
		}
		return stale
	})
	m.batch++
	large := slices.DeleteFunc(slices.Clone(batch), func(t int32) bool { return len(m.inside(t)) < undissected })
	slices.SortStableFunc(large, func(s, t int32) int { return len(m.inside(t)) - len(m.inside(s)) })
	return large
}

func (s *frontalSolver[F]) prime(ctx context.Context, t int32) error {
	_, err := s.reduced(ctx, s.leaf[s.place[t]])
	return err
}

// reduced returns the reduction of a node, computing it if no worker has.
func (s *frontalSolver[F]) reduced(ctx context.Context, node int32) (*reduction[F], error) {
	memo := &s.memos[node]
	if memo.lastUse.Load() != s.batch {
		memo.lastUse.Store(s.batch)
	}
	if r := memo.reduction.Load(); r != nil {
		return r, nil
	}
	memo.mu.Lock()
	defer memo.mu.Unlock()
	if r := memo.reduction.Load(); r != nil {
		return r, nil
	}
	r, err := s.reduce(ctx, node)
	if err != nil {
		return nil, err
	}
	memo.reduction.Store(r)
	s.mu.Lock()
	defer s.mu.Unlock()
	s.live = append(s.live, node)
	return r, nil
}

func (s *frontalSolver[F]) reduce(ctx context.Context, node int32) (*reduction[F], error) {
	n := s.tree.Nodes[node]
	if n.Left < 0 {
		return s.condenser.condense(ctx, s.order[n.Lo])
	}
	var parts pile[F]
	for _, child := range [2]int32{n.Left, n.Right} {
		if err := s.pileWhole(ctx, &parts, child); err != nil {
			return nil, err
		}
	}
	defer s.work.Release(s.work.Mark())
	front := s.work.Sum(parts.blocks, s.isMovable, s.limit[node])
	if err := s.work.Eliminate(ctx, &front, s.isMultiplier); err != nil {
		return nil, err
	}
	return &reduction[F]{schur: front.Schur().Clone(), fronts: append(parts.fronts, front.Factor())}, nil
}

// A pile is the state of an elimination: the fronts that are done, and the
// blocks that remain to be summed.
type pile[F mesh.Float] struct {
	fronts []frontal.Front[F]
	blocks []frontal.Block[F]
}

// Subtrees are remembered from the summed border size at which a front pays for
// itself, up to the number of triangles that few patches hold in one piece.
const (
	leastRemembered = 48
	mostRemembered  = 32
)

// pileWhole adds all of a subtree to p.
func (s *frontalSolver[F]) pileWhole(ctx context.Context, p *pile[F], node int32) error {
	n := &s.tree.Nodes[node]
	if n.Left >= 0 && s.weight[n.Hi]-s.weight[n.Lo] < leastRemembered {
		if err := s.pileWhole(ctx, p, n.Left); err != nil {
			return err
		}
		return s.pileWhole(ctx, p, n.Right)
	}
	r, err := s.reduced(ctx, node)
	if err != nil {
		return err
	}
	if p.blocks = append(p.blocks, r.schur); n.Left >= 0 {
		p.fronts = append(p.fronts, r.fronts...)
	}
	return nil
}
