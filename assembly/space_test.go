package assembly_test

import (
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/internal/testkit/testmesh"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/nvb"
)

// nested is the space of a coarse mesh, written as a subspace of that of a fine one.
type nested[F mesh.Float] struct {
	coarse, fine *assembly.Lagrange[F]
	basis        *assembly.Matrix[F]
}

func newNested[F mesh.Float](b *mesh.Biscale[F], degree int) nested[F] {
	coarse, fine := must(assembly.NewLagrange(b.Coarse(), degree)), must(assembly.NewLagrange(b.Fine(), degree))
	values := (*csr.Matrix[F])(must(assembly.Probe(coarse, fine.Nodes())))
	return nested[F]{coarse, fine, (*assembly.Matrix[F])(values.Transpose())}
}

func (s nested[F]) Coarse() *assembly.Lagrange[F] { return s.coarse }
func (s nested[F]) Fine() *assembly.Lagrange[F]   { return s.fine }
func (s nested[F]) Basis() *assembly.Matrix[F]    { return s.basis }

// outcomes applies everything that takes a space to the coefficients x.
func outcomes[F mesh.Float](s assembly.Space[F], x []F) [][]F {
	drift := func(u, v assembly.Value[F], at assembly.Site[F]) F { return u.Dx * v.U * at.Point.Y }
	sides := assembly.Region{Edges: s.Fine().Mesh().BoundaryEdges()}
	points, u := centroids(s.Coarse().Mesh()), assembly.NewFunction(s, x)
	energy := must(u.Integral(ctx, everywhere, func(u assembly.Value[F], at assembly.Site[F]) F { return gradients(u, u, at) }))
	return [][]F{
		product(must(assembly.Stiffness(ctx, s, nil)), x),
		product(must(assembly.Mass(ctx, s, nil)), x),
		product(must(assembly.Bilinear(ctx, s, everywhere, drift)), x),
		product(must(assembly.Bilinear(ctx, s, sides, drift)), x),
		product(must(assembly.Probe(s, points)), x),
		product(must(assembly.Probe(s, nil)), x),
		must(assembly.Load(ctx, s, nil, everywhere)),
		must(assembly.Linear(ctx, s, sides, func(v assembly.Value[F], at assembly.Site[F]) F { return v.Dx * at.Normal.X })),
		must(assembly.Interpolate(s, func(p mesh.Point[F]) F { return p.X })),
		{F(must(u.Error(ctx, nil, everywhere)).H1)},
		{F(energy)},
	}
}

func TestSubspaceMatchesTheCoarseSpace(t *testing.T) {
	prop.Check(t, subspace[float32], subspace[float64])
}

func subspace[F mesh.Float](t *rapid.T) {
	s := newNested(testmesh.Biscale[F](t, 2, 2), rapid.IntRange(1, 2).Draw(t, "degree"))
	x := prop.Vector[F](prop.Rand(t), s.coarse.Dim())
	got := outcomes(s, x)
	for k, want := range outcomes(s.coarse, x) {
		requireClose(t, want, got[k], 500)
	}
}

func TestSameBitsForAnyWorkers(t *testing.T) {
	b := must(nvb.Split(ctx, square[float64](24), 1, nvb.Limits{}))
	for degree := 1; degree <= 2; degree++ {
		var runs [][][]float64
		for _, workers := range []int{1, 5} {
			prop.WithWorkers(workers, func() {
				s := newNested(b, degree)
				x := must(assembly.Load(ctx, s, patchy, everywhere))
				got := outcomes(s, x)
				requireClose(t, product(must(assembly.Stiffness(ctx, s.coarse, nil)), x), got[0], 10)
				requireClose(t, outcomes(s.coarse, x)[2], got[2], 10)
				runs = append(runs, got)
			})
		}
		require.Equal(t, runs[0], runs[1])
	}
}
