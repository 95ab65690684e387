package corrector

import (
	"context"
	"slices"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/bitset"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/mesh"
)

// patchwise is the method that cuts each patch's matrices out of the global ones
// and hands them to a Corrector. Its unknowns are the fine vertices.
type patchwise[F mesh.Float] struct {
	*layout[F]
	corrector                                     Corrector[F]
	fineStiffness, coarseStiffness, interpolation *assembly.Matrix[F]
}

func newPatchwise[F mesh.Float](ctx context.Context, l *layout[F], c Corrector[F]) (*patchwise[F], error) {
	m := &patchwise[F]{layout: l, corrector: c}
	coarseKappa := make([]float64, len(l.place))
	for s := range int32(len(l.fine.Triangles())) {
		t := l.mesh.Ancestor(s)
		coarseKappa[t] += l.kappaOn(s) * l.fine.Area(s) / l.coarse.Area(t)
	}
	return m, parallel.All(func() (err error) {
		m.interpolation, err = l.quasi.matrix(ctx)
		return err
	}, func() (err error) {
		m.fineStiffness, err = assembly.Stiffness(ctx, linear(l.fine), func(s int32, _ mesh.Point[F]) F { return F(l.kappaOn(s)) })
		return err
	}, func() (err error) {
		m.coarseStiffness, err = assembly.Stiffness(ctx, linear(l.coarse), func(t int32, _ mesh.Point[F]) F { return F(coarseKappa[t]) })
		return err
	})
}

func (m *patchwise[F]) prepare([]int32) []int32 { return nil }

func (m *patchwise[F]) prime(context.Context, int32) error { return nil }

func (m *patchwise[F]) newSolver() solver[F] {
	s := &patchSolver[F]{patchwise: m, position: num.Filled(len(m.fine.Vertices()), int32(-1))}
	s.set.Reserve(len(s.position))
	s.patch = Patch[F]{
		Stiffness:       new(assembly.Matrix[F]),
		Constraint:      new(assembly.Matrix[F]),
		CoarseStiffness: new(assembly.Matrix[F]),
		Loads:           make([][]F, 2),
	}
	return s
}

type patchSolver[F mesh.Float] struct {
	*patchwise[F]
	patch    Patch[F]
	set      bitset.Set
	free     []int32 // the free fine vertices, ascending, so the coarse ones lead
	position []int32 // of each fine vertex in free, or -1
	load     [2][]float64
}

func (s *patchSolver[F]) solve(ctx context.Context, c *correction[F], t int32, r *region[F]) (err error) {
	s.listFree(r)
	constrained := s.free[:len(r.freeVertices)]
	raw(s.fineStiffness).SubmatrixTo(raw(s.patch.Stiffness), s.free, s.position, len(s.free))
	raw(s.interpolation).SubmatrixTo(raw(s.patch.Constraint), constrained, s.position, len(s.free))
	raw(s.coarseStiffness).SubmatrixTo(raw(s.patch.CoarseStiffness), constrained, s.position, len(constrained))
	s.fillLoads(t)
	s.patch.Floating = r.floating
	for _, v := range s.free {
		s.position[v] = -1
	}
	c.reset(s.free)
	c.iterations, err = s.corrector.Solve(ctx, &s.patch, [][]F{slices.Clip(c.eta[0]), slices.Clip(c.eta[1])})
	return err
}

func (s *patchSolver[F]) listFree(r *region[F]) {
	add := func(vertices []int32) {
		for _, v := range vertices {
			s.set.Add(v)
		}
	}
	add(r.freeVertices)
	for _, e := range r.freeEdges {
		add(s.onEdge(e))
	}
	for _, t := range r.triangles {
		add(s.inside(t))
	}
	s.free = s.set.Drain(s.free[:0])
	for k, v := range s.free {
		s.position[v] = int32(k)
	}
}

// fillLoads sets b_k = ∫_t κ ∇λ·∇φ_k for the first two hats λ of t.
func (s *patchSolver[F]) fillLoads(t int32) {
	for hat := range s.load {
		s.load[hat] = num.Zeros(s.load[hat], len(s.free))
	}
	for child, end := s.mesh.Descendants(t); child < end; child++ {
		z, a := s.fine.Triangles()[child], s.stiffness(child)
		h := [3][3]float64{s.mesh.Hats(t, z[0]), s.mesh.Hats(t, z[1]), s.mesh.Hats(t, z[2])}
		for k, v := range z {
			for hat := 0; hat < 2 && s.position[v] >= 0; hat++ {
				s.load[hat][s.position[v]] += a[k][1]*(h[1][hat]-h[0][hat]) + a[k][2]*(h[2][hat]-h[0][hat])
			}
		}
	}
	for hat, load := range s.load {
		s.patch.Loads[hat] = num.Resize(s.patch.Loads[hat], len(load))
		for k, b := range load {
			s.patch.Loads[hat][k] = F(b)
		}
	}
}

func (s *patchSolver[F]) basisFunction(_ context.Context, row *csr.Accumulator[F], z int32, shares []share[F]) error {
	for _, share := range shares {
		share.subtractFrom(row)
	}
	s.hat(z, true, row.Add)
	return nil
}
