package corrector_test

import (
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/corrector"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/chol"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/internal/testkit/testmesh"
	"github.com/swell/swell/mesh"
)

func TestCappedMassBoundsTheEigenvalues(t *testing.T) {
	prop.Check(t, boundsTheEigenvalues[float32], boundsTheEigenvalues[float64])
}

// The eigenvalues are below the limit if limit·M − A has a Cholesky factor.
func boundsTheEigenvalues[F mesh.Float](t *rapid.T) {
	l, err := assembly.NewLumped(testmesh.Divided[F](t, 2, 2), rapid.IntRange(2, 4).Draw(t, "degree"))
	require.NoError(t, err)
	rho := rapid.SampledFrom([]assembly.Coefficient[F]{nil, func(_ int32, p mesh.Point[F]) F { return 2 + p.X }}).Draw(t, "ρ")
	limit := rapid.SampledFrom([]float64{1e3, 1e4, 1e5}).Draw(t, "limit")
	mass, err := corrector.CappedMass(t.Context(), l, rho, nil, limit)
	require.NoError(t, err)
	stiffness, err := assembly.Stiffness(t.Context(), l, nil)
	require.NoError(t, err)
	double := func(a *assembly.Matrix[F]) *csr.Matrix[float64] { return csr.Convert[float64]((*csr.Matrix[F])(a)) }
	room := csr.Add(double(mass).Scaled(1.001*limit), -1, double(stiffness))
	require.NoError(t, new(chol.Factor[float64]).Compute(t.Context(), room, chol.Settings{}))

	plain, err := assembly.LumpedMass(t.Context(), l, rho)
	require.NoError(t, err)
	for i, sum := range mass.RowSums() {
		require.InDelta(t, plain.Val[i], sum, 1000*num.Eps[F]()*mass.At(i, i))
	}
}

func TestCappedMassLeavesSlowPolynomialsAlone(t *testing.T) {
	m, err := mesh.Rectangle(mesh.Point[float64]{}, mesh.Point[float64]{X: 1, Y: 1}, 3, 3)
	require.NoError(t, err)
	l, err := assembly.NewLumped(m, 4)
	require.NoError(t, err)
	plain, err := assembly.LumpedMass(t.Context(), l, nil)
	require.NoError(t, err)
	for limit, f := range map[float64]func(mesh.Point[float64]) float64{
		600:  func(p mesh.Point[float64]) float64 { return p.X - 2*p.Y },
		3000: func(p mesh.Point[float64]) float64 { return p.X*p.Y - p.Y*p.Y },
	} {
		mass, err := corrector.CappedMass(t.Context(), l, nil, nil, limit)
		require.NoError(t, err)
		require.Greater(t, len(mass.Val), 10*l.Dim())
		x, err := assembly.Interpolate(l, f)
		require.NoError(t, err)
		want, got := make([]float64, len(x)), make([]float64, len(x))
		plain.MulVec(want, x)
		mass.MulVec(got, x)
		require.InDeltaSlice(t, want, got, 1e-14)
	}
}
