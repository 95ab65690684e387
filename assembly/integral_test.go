package assembly_test

import (
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/mesh"
)

func TestDivergenceTheorem(t *testing.T) {
	prop.Check(t, divergenceTheorem[float32], divergenceTheorem[float64])
}

func divergenceTheorem[F mesh.Float](t *rapid.T) {
	l := drawSpace[F](t)
	u := assembly.NewFunction(l, prop.Vector[F](prop.Rand(t), l.Dim()))
	inside := must(u.Integral(ctx, everywhere, func(u assembly.Value[F], at assembly.Site[F]) F {
		return at.Point.Y*u.Dx + 2*u.U*u.Dy
	}))
	outflow := must(u.Integral(ctx, assembly.Region{Edges: l.Mesh().BoundaryEdges()}, func(u assembly.Value[F], at assembly.Site[F]) F {
		return at.Point.Y*u.U*at.Normal.X + u.U*u.U*at.Normal.Y
	}))
	require.InDelta(t, inside, outflow, 100*num.Eps[F]())

	// Values do not jump, and neither do derivatives along an edge.
	gaps := must(u.JumpIntegrals(ctx, everywhere, func(in, out assembly.Value[F], at assembly.Site[F]) F {
		return num.Abs(in.U-out.U) + num.Abs((in.Dx-out.Dx)*at.Normal.Y-(in.Dy-out.Dy)*at.Normal.X)
	}))
	require.Len(t, gaps, len(l.Mesh().Edges()))
	for e, gap := range gaps {
		if l.Mesh().EdgeTriangles(int32(e))[1] >= 0 {
			require.Less(t, gap, 200*num.Eps[F]())
		}
	}
}

func TestIntegralsByTriangle(t *testing.T) {
	m := mesh.LShape[float64]()
	l := must(assembly.NewLagrange(m, 1))
	u := assembly.NewFunction(l, must(assembly.Interpolate(l, func(p mesh.Point[float64]) float64 { return p.X })))
	got := must(u.Integrals(ctx, assembly.Region{Triangles: []int32{4, 1}}, func(u assembly.Value[float64], at assembly.Site[float64]) float64 {
		return u.U * float64(at.Triangle*at.Edge)
	}))
	require.InDeltaSlice(t, []float64{-4 * m.Area(4) * m.Centroid(4).X, -m.Area(1) * m.Centroid(1).X}, got, 1e-15)
}

func TestJumpAtAKink(t *testing.T) {
	l := must(assembly.NewLagrange(square[float64](2), 2))
	u := assembly.NewFunction(l, must(assembly.Interpolate(l, func(p mesh.Point[float64]) float64 { return max(0, p.X-0.5) })))
	kernel := func(in, out assembly.Value[float64], at assembly.Site[float64]) float64 {
		return (in.Dx - out.Dx) * at.Normal.X * (1 + at.Point.X)
	}
	// The kink at x = ½ gives -3/2, and the side x = 1 gives 2.
	require.InDelta(t, 0.5, must(u.JumpIntegral(ctx, everywhere, kernel)), 1e-14)
	require.InDelta(t, 2, must(u.JumpIntegral(ctx, assembly.Region{Edges: l.Mesh().BoundaryEdges()}, kernel)), 1e-14)
}

func TestGradientsIgnoreALargeMean(t *testing.T) {
	for degree := 1; degree <= 4; degree++ {
		l := must(assembly.NewLagrange(square[float32](3), degree))
		u := assembly.NewFunction(l, num.Filled(l.Dim(), float32(1e20)))
		require.Zero(t, must(u.Error(ctx, nil, everywhere)).H1Semi)
	}
}
