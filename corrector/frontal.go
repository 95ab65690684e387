package corrector

import (
	"context"
	"slices"

	"github.com/swell/swell/corrector/internal/frontal"
	"github.com/swell/swell/internal/base/bitset"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/mesh"
)

// A frontalSolver is a worker of the condensed method. The loads of a patch ride
// along as extra columns of its matrix, so that factoring it does the forward
// substitution as well.
type frontalSolver[F mesh.Float] struct {
	*condensed[F]
	work      frontal.Workspace[F]
	condenser condenser[F]
	pile      pile[F]
	set       bitset.Set
	trimmed   int32 // the batch in which the workspace was last trimmed

	centre   int32   // the place of the patch's own triangle
	floating bool    // whether the patch needs pinning
	places   []int32 // of the patch's triangles, ascending
	unknowns []int32 // those free in the patch
	isFree   []bool
	x        []F // a value for each unknown; zero between calls

	sum           *csr.Accumulator[F]
	values, local []F
}

func (m *condensed[F]) newSolver() solver[F] {
	n := len(m.vertex)
	s := &frontalSolver[F]{condensed: m, isFree: make([]bool, n), x: make([]F, n), sum: csr.NewAccumulator[F](n)}
	s.condenser = condenser[F]{condensed: m, work: &s.work, variable: make([]int32, len(m.fine.Vertices()))}
	s.work.Reserve(n)
	s.set.Reserve(len(m.order))
	for k := range int32(loads) {
		s.isFree[m.firstLoad+k] = true
	}
	return s
}

func (s *frontalSolver[F]) solve(ctx context.Context, c *correction[F], t int32, r *region[F]) error {
	if s.trimmed != s.batch {
		s.trimmed = s.batch
		s.work.Trim()
	}
	s.enter(t, r)
	defer s.leave(s.work.Mark())
	if _, err := s.factor(ctx, s.tree.Root(), s.places); err != nil {
		return err
	}
	if err := s.eliminate(ctx, 0, s.firstLoad); err != nil {
		return err
	}
	c.reset(s.unknowns)
	for hat, eta := range c.eta {
		s.backSolve(eta, int32(hat))
	}
	if s.floating {
		s.unpin(c, t)
	}
	for _, t := range r.triangles {
		if len(s.inside(t)) > 0 {
			c.filled = append(c.filled, s.place[t])
		}
	}
	return nil
}

func (s *frontalSolver[F]) enter(t int32, r *region[F]) {
	for _, t := range r.triangles {
		s.set.Add(s.place[t])
	}
	s.centre, s.floating, s.places = s.place[t], r.floating, s.set.Drain(s.places[:0])
	s.unknowns = s.unknowns[:0]
	for _, z := range r.freeVertices {
		s.unknowns = append(s.unknowns, s.unknown[z], s.multiplier[z])
	}
	for _, e := range r.freeEdges {
		for _, v := range s.onEdge(e) {
			s.unknowns = append(s.unknowns, s.unknown[v])
		}
	}
	for _, u := range s.unknowns {
		s.isFree[u] = true
	}
}

func (s *frontalSolver[F]) leave(mark frontal.Mark) {
	for _, u := range s.unknowns {
		s.isFree[u], s.x[u] = false, 0
	}
	clear(s.pile.fronts)
	clear(s.pile.blocks[:cap(s.pile.blocks)])
	s.pile = pile[F]{s.pile.fronts[:0], s.pile.blocks[:0]}
	s.work.Release(mark)
}

// leastFront is the summed size of blocks from which a front pays for itself.
const leastFront = 128

// factor piles up the part of a subtree that is at the given places. It returns
// the summed size of the blocks that it leaves.
func (s *frontalSolver[F]) factor(ctx context.Context, node int32, places []int32) (size int, err error) {
	n, first := &s.tree.Nodes[node], len(s.pile.blocks)
	whole := len(places) == int(n.Hi-n.Lo) && len(places) <= mostRemembered
	if central := n.Lo <= s.centre && s.centre < n.Hi; n.Left < 0 || whole && !central {
		if err := s.pileWhole(ctx, &s.pile, node); err != nil {
			return 0, err
		}
		if central {
			s.pile.blocks = append(s.pile.blocks, s.loadBlock(s.order[n.Lo], s.pile.blocks[first]))
		}
		for _, b := range s.pile.blocks[first:] {
			size += len(b.Vars)
		}
		return size, nil
	}
	split, _ := slices.BinarySearch(places, s.tree.Nodes[n.Left].Hi)
	switch split {
	case 0:
		return s.factor(ctx, n.Right, places)
	case len(places):
		return s.factor(ctx, n.Left, places)
	}
	left, err := s.factor(ctx, n.Left, places[:split])
	if err != nil {
		return 0, err
	}
	right, err := s.factor(ctx, n.Right, places[split:])
	if err != nil || left+right < leastFront || len(places) == len(s.places) {
		return left + right, err
	}
	if err := s.eliminate(ctx, first, s.limit[node]); err != nil {
		return 0, err
	}
	return len(s.pile.blocks[first].Vars), nil
}

// eliminate replaces the blocks from the given one on by what is left of their
// sum without the unknowns below limit.
func (s *frontalSolver[F]) eliminate(ctx context.Context, first int, limit int32) error {
	front := s.work.Sum(s.pile.blocks[first:], s.isFree, limit)
	s.pile.blocks = append(s.pile.blocks[:first], front.Schur())
	s.pile.fronts = append(s.pile.fronts, front)
	return s.work.Eliminate(ctx, &front, s.isMultiplier)
}

// loadBlock returns the condensed loads of triangle t, whose own block is e. The
// full load is e's uncondensed matrix times (λ, 0), less I_t λ in the constraint
// rows; condensing that leaves e (λ, 0) less the same.
func (s *frontalSolver[F]) loadBlock(t int32, e frontal.Block[F]) frontal.Block[F] {
	for _, u := range e.Vars {
		s.work.Include(u)
	}
	for k := range int32(loads) {
		s.work.Include(s.firstLoad + k)
	}
	block := s.work.Open(0)
	z, n := s.coarse.Triangles()[t], len(e.Vars)
	s.values = num.Zeros(s.values, 2*n)
	first, second := s.values[:n], s.values[n:]
	for j, u := range e.Vars {
		if s.isMultiplier[u] {
			continue
		}
		hats := s.mesh.Hats(t, s.vertex[u])
		for i := range n {
			first[i] += e.At(i, j) * F(hats[0])
			second[i] += e.At(i, j) * F(hats[1])
		}
	}
	for i, u := range e.Vars {
		s.work.Add(&block, u, s.firstLoad, first[i])
		s.work.Add(&block, u, s.firstLoad+1, second[i])
	}
	for hat := range int32(2) {
		s.work.Add(&block, s.multiplier[z[hat]], s.firstLoad+hat, F(-s.quasi.share(t, int(hat))))
	}
	if s.floating {
		s.work.Add(&block, s.unknown[z[0]], s.unknown[z[0]], 1)
		s.work.Add(&block, s.unknown[z[0]], s.firstLoad+pinLoad, 1)
	}
	return block.Block
}

// backSolve stores the solution for one load column in dst.
func (s *frontalSolver[F]) backSolve(dst []F, load int32) {
	s.x[s.firstLoad+load] = -1
	for k := len(s.pile.fronts) - 1; k >= 0; k-- {
		s.work.BackSolve(&s.pile.fronts[k], s.x)
	}
	s.x[s.firstLoad+load] = 0
	for k, u := range s.unknowns {
		dst[k] = s.x[u]
	}
}

// unpin undoes, by the Sherman–Morrison formula, the unit spring at a vertex of t
// that made the stiffness matrix of a floating patch definite.
func (s *frontalSolver[F]) unpin(c *correction[F], t int32) {
	s.values = num.Resize(s.values, len(s.unknowns))
	s.backSolve(s.values, pinLoad)
	pin := slices.Index(s.unknowns, s.unknown[s.coarse.Triangles()[t][0]])
	for _, eta := range c.eta {
		force := eta[pin] / (1 - s.values[pin])
		for k, response := range s.values {
			eta[k] += force * response
		}
	}
}
