package timestep

import (
	"cmp"
	"slices"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/linalg/chol"
	"github.com/swell/swell/internal/linalg/strips"
	"github.com/swell/swell/internal/simd"
)

// A massSolver is one run's storage for solving with the blocks of the mass on a team.
type massSolver[F num.Float] struct {
	*blockMass[F]
	team    *parallel.Team
	work    []chol.Work[F] // for each block
	compact []F
	// The blocks that have limbs are large. Each part of the team has some of the
	// others, and some limbs.
	large []int
	small [][]int
	limbs [][]blockLimb

	// These belong to the current solve.
	x        []F
	pass     *blockPass[F]
	inverses []*chol.Inverse[F] // of the large blocks, by block

	gather, spread func(part int) // bound once, so that steps allocate nothing
}

type blockLimb struct{ block, limb int }

// A blockPass says what to do before and after a solve. Workers call it at the same time.
type blockPass[F num.Float] struct {
	// prepare returns the inverse for block k, or nil to leave it out.
	prepare func(k int) *chol.Inverse[F]
	// use takes the solution at some places.
	use func(solved []F, places []int32)
}

// newSolver gives each small block to the part of a product that has its first
// place, and so most likely has its unknowns in the cache. The limbs of a large one
// are spread evenly.
func (m *blockMass[F]) newSolver(p strips.Product[F], l *strips.Layout) *massSolver[F] {
	parts := p.Team().Parts()
	s := &massSolver[F]{
		blockMass: m, team: p.Team(), compact: make([]F, len(m.places)), inverses: make([]*chol.Inverse[F], len(m.blocks)),
		small: make([][]int, parts), limbs: make([][]blockLimb, parts),
	}
	s.gather, s.spread = s.gatherPart, s.spreadPart
	for k, b := range m.blocks {
		if s.work = append(s.work, b.inverse.NewWork()); b.inverse.Limbs() == 0 {
			strip, _ := l.Find(b.members[0])
			s.small[p.PartOf(strip)] = append(s.small[p.PartOf(strip)], k)
			continue
		}
		var limbs []blockLimb
		for limb := range b.inverse.Limbs() {
			limbs = append(limbs, blockLimb{k, limb})
		}
		middle := func(of blockLimb) int32 {
			lo, hi := b.inverse.Limb(of.limb)
			return m.places[b.lo+(lo+hi)/2]
		}
		slices.SortStableFunc(limbs, func(a, b blockLimb) int { return cmp.Compare(middle(a), middle(b)) })
		for i, limb := range limbs {
			part := (2*i + 1) * parts / (2 * len(limbs))
			s.limbs[part] = append(s.limbs[part], limb)
		}
		s.large = append(s.large, k)
	}
	return s
}

// solve overwrites x, which is in the order of the blocks' places, with their
// inverses times it.
func (s *massSolver[F]) solve(x []F, pass *blockPass[F]) {
	if len(s.blocks) == 0 {
		return
	}
	s.x, s.pass = x, pass
	for _, k := range s.large {
		s.inverses[k] = pass.prepare(k)
	}
	if s.team.Run(s.gather); len(s.large) == 0 {
		return
	}
	for _, k := range s.large {
		s.join(k, s.inverses[k])
	}
	s.team.Run(s.spread)
}

func (s *massSolver[F]) join(k int, inverse *chol.Inverse[F]) {
	if b := &s.blocks[k]; inverse != nil {
		first := b.lo + inverse.Join(s.x[b.lo:b.hi], s.work[k])
		s.pass.use(s.x[first:b.hi], s.places[first:b.hi])
	}
}

func (s *massSolver[F]) gatherPart(part int) {
	for _, k := range s.small[part] {
		s.join(k, s.pass.prepare(k))
	}
	for _, l := range s.limbs[part] {
		if inverse := s.inverses[l.block]; inverse != nil {
			inverse.Gather(l.limb, s.x[s.blocks[l.block].lo:], s.work[l.block])
		}
	}
}

func (s *massSolver[F]) spreadPart(part int) {
	for _, l := range s.limbs[part] {
		if inverse, first := s.inverses[l.block], s.blocks[l.block].lo; inverse != nil {
			inverse.Spread(l.limb, s.x[first:], s.work[l.block])
			lo, hi := inverse.Limb(l.limb)
			s.pass.use(s.x[first+lo:first+hi], s.places[first+lo:first+hi])
		}
	}
}

// apply sets dst = scale M⁻¹ x, given the weights of that scale. The two may be the same.
func (s *massSolver[F]) apply(dst, x, weights []F, scale float64) {
	simd.Gather(s.compact, x, s.places)
	multiply(dst, weights, x)
	for k, b := range s.blocks {
		b.inverse.Solve(s.compact[b.lo:b.hi], s.work[k])
	}
	for k, place := range s.places {
		dst[place] = F(scale * float64(s.compact[k]))
	}
}
