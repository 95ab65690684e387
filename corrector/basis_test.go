package corrector_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/corrector"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/internal/testkit/testmat"
	"github.com/swell/swell/internal/testkit/testmesh"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/nvb"
)

func allSolvers[F mesh.Float]() map[string]corrector.Corrector[F] {
	return map[string]corrector.Corrector[F]{
		"default": nil, "LU": new(corrector.LU[F]), "Schur": new(corrector.Schur[F]), "AMG": new(corrector.AMG[F]),
	}
}

// drawSettings draws Dirichlet and absorbing edges, and a κ of any magnitude that varies tenfold.
func drawSettings[F mesh.Float](t *rapid.T, b *mesh.Biscale[F], oversampling ...int) corrector.Settings[F] {
	s := corrector.Settings[F]{Oversampling: new(rapid.SampledFrom(oversampling).Draw(t, "oversampling"))}
	r, boundary := prop.Rand(t), b.Coarse().BoundaryEdges()
	switch rapid.SampledFrom([]string{"none", "some", "all", "anywhere"}).Draw(t, "Dirichlet") {
	case "some":
		s.Dirichlet = slices.DeleteFunc(slices.Clone(boundary), func(int32) bool { return r.IntN(3) > 0 })
	case "all":
		s.Dirichlet = boundary
	case "anywhere":
		for range 3 {
			s.Dirichlet = append(s.Dirichlet, int32(r.IntN(len(b.Coarse().Edges()))))
		}
	}
	if rapid.Bool().Draw(t, "absorbing") {
		s.Absorbing = slices.DeleteFunc(slices.Clone(boundary), func(e int32) bool { return r.IntN(3) == 0 || slices.Contains(s.Dirichlet, e) })
	}
	if scale := rapid.SampledFrom([]float64{0, 1, 1e-12, 1e12}).Draw(t, "κ"); scale > 0 {
		for range b.Fine().Triangles() {
			s.Kappa = append(s.Kappa, F(scale*math.Pow(10, r.Float64())))
		}
	}
	return s
}

func denseOf[F mesh.Float](t require.TestingT, a *assembly.Matrix[F]) *mat.Dense {
	require.NoError(t, (*csr.Matrix[F])(a).Check())
	return testmat.Dense((*csr.Matrix[F])(a))
}

func largestGap(a, b *mat.Dense) float64 {
	return floats.Distance(a.RawMatrix().Data, b.RawMatrix().Data, math.Inf(1))
}

// basisTolerance allows for rounding, and for the dropping of entries below 1e-12.
func basisTolerance[F mesh.Float]() float64 { return 1e-11 + 1000*num.Eps[F]() }

func requireBasis[F mesh.Float](t require.TestingT, b *mesh.Biscale[F], s corrector.Settings[F], want *mat.Dense) {
	for name, solver := range allSolvers[F]() {
		s.Corrector = solver
		space, err := corrector.New(context.Background(), b, s)
		require.NoError(t, err, name)
		require.Less(t, largestGap(denseOf(t, space.Basis()), want), basisTolerance[F](), name)
		require.Empty(t, space.Warnings(), name)
	}
}

func TestBasisMatchesItsDefinition(t *testing.T) {
	prop.Check(t, basisMatchesDefinition[float32], basisMatchesDefinition[float64])
}

func basisMatchesDefinition[F mesh.Float](t *rapid.T) {
	b := testmesh.Biscale[F](t, 4, 6)
	s := drawSettings(t, b, 0, 1, 2, 3, math.MaxInt)
	requireBasis(t, b, s, newOracle(t, b, s).basis(t))
}

// Triangles of 256 descendants are dissected several levels deep.
func TestBasisOnDeeplySplitTriangles(t *testing.T) {
	prop.Both(t, basisOnDeeplySplitTriangles[float32], basisOnDeeplySplitTriangles[float64])
}

func basisOnDeeplySplitTriangles[F mesh.Float](t *testing.T) {
	square, err := mesh.Rectangle(mesh.Point[F]{}, mesh.Point[F]{X: 1, Y: 1}, 1, 1)
	require.NoError(t, err)
	b, err := nvb.Split(t.Context(), square, 4, nvb.Limits{})
	require.NoError(t, err)
	for _, dirichlet := range [][]int32{nil, square.BoundaryEdges()[:1]} {
		s := corrector.Settings[F]{Oversampling: new(1), Dirichlet: dirichlet}
		requireBasis(t, b, s, newOracle(t, b, s).basis(t))
	}
}

func TestQuasiInterpolation(t *testing.T) {
	prop.Check(t, quasiInterpolation[float32], quasiInterpolation[float64])
}

func quasiInterpolation[F mesh.Float](t *rapid.T) {
	b := testmesh.Biscale[F](t, 4, 6)
	o := newOracle(t, b, corrector.Settings[F]{})
	matrix, err := corrector.QuasiInterpolation(context.Background(), b)
	require.NoError(t, err)
	interpolation, hats := denseOf(t, matrix), denseOf(t, corrector.Uncorrected(b).Basis())
	require.Zero(t, largestGap(hats, o.hats))
	require.Less(t, largestGap(interpolation, o.interpolation), 100*num.Eps[F]())

	var product mat.Dense
	product.Mul(interpolation, hats.T())
	identity := testmat.Dense(testmat.Diagonal(num.Filled(len(b.Coarse().Vertices()), 1.0)))
	require.Less(t, largestGap(&product, identity), 10*num.Eps[F](), "I Bᵀ")

	s := drawSettings(t, b, 0)
	space, err := corrector.New(context.Background(), b, s)
	require.NoError(t, err)
	matrix, err = space.QuasiInterpolation(context.Background())
	require.NoError(t, err)
	require.Less(t, largestGap(denseOf(t, matrix), newOracle(t, b, s).interpolation), 100*num.Eps[F](), "the space's own")
}

func TestBasisSumsToOne(t *testing.T) {
	prop.Check(t, basisSumsToOne[float32], basisSumsToOne[float64])
}

func basisSumsToOne[F mesh.Float](t *rapid.T) {
	b := testmesh.Biscale[F](t, 8, 10)
	space, err := corrector.New(t.Context(), b, drawSettings(t, b, 0, 1, 2, 3))
	require.NoError(t, err)
	sum := make([]F, len(b.Fine().Vertices()))
	space.Basis().MulTransVec(sum, num.Filled(len(b.Coarse().Vertices()), F(1)))
	require.Less(t, testmat.RelativeError(sum, num.Filled(len(sum), 1.0)), basisTolerance[F]())
}

func TestGlobalBasisIsOrthogonalToTheKernel(t *testing.T) {
	prop.Check(t, globalBasisIsOrthogonal[float32], globalBasisIsOrthogonal[float64])
}

func globalBasisIsOrthogonal[F mesh.Float](t *rapid.T) {
	b := testmesh.Biscale[F](t, 5, 8)
	s := drawSettings(t, b, 100)
	space, err := corrector.New(t.Context(), b, s)
	require.NoError(t, err)
	o, q := newOracle(t, b, s), denseOf(t, space.Basis())

	w := mat.NewVecDense(len(o.held), prop.Vector[float64](prop.Rand(t), len(o.held)))
	for v, held := range o.held {
		if held {
			w.SetVec(v, 0)
		}
		if held && v < len(b.Coarse().Vertices()) {
			clear(o.interpolation.RawRowView(v))
		}
	}
	var correctors, image mat.Dense
	correctors.Sub(o.hats, q)
	image.Mul(o.interpolation, correctors.T())
	require.Less(t, max(mat.Max(&image), -mat.Min(&image)), basisTolerance[F](), "I Cᵀ")

	var coarse, kernel, energies mat.Dense
	coarse.Product(o.hats.T(), o.interpolation, w)
	kernel.Sub(w, &coarse)
	energies.Product(q, o.stiffness, &kernel)
	require.Less(t, mat.Norm(&energies, math.Inf(1)), 10*basisTolerance[F](), "Q A w")
}

func TestNoRefinementMeansNoCorrection(t *testing.T) {
	prop.Check(t, noRefinementNoCorrection[float32], noRefinementNoCorrection[float64])
}

func noRefinementNoCorrection[F mesh.Float](t *rapid.T) {
	b, err := nvb.Split(t.Context(), testmesh.Mesh[F](t, 4), 0, nvb.Limits{})
	require.NoError(t, err)
	s := drawSettings(t, b, 0, 2)
	never := solverFunc[F](func(context.Context, *corrector.Patch[F], [][]F) (int, error) { panic("nothing to solve") })
	for _, s.Corrector = range []corrector.Corrector[F]{nil, never} {
		space, err := corrector.New(t.Context(), b, s)
		require.NoError(t, err)
		require.Equal(t, testmat.Diagonal(num.Filled(len(b.Coarse().Vertices()), F(1))), (*csr.Matrix[F])(space.Basis()))
		require.Equal(t, corrector.Stats{Skipped: len(b.Coarse().Triangles())}, space.Stats())
	}
}

func gradedLShape[F mesh.Float](t require.TestingT, size float64) *mesh.Biscale[F] {
	r, err := nvb.Threshold(context.Background(), mesh.LShape[F](), size, []nvb.Corner{{Exponent: 2.0 / 3}}, nvb.Limits{})
	require.NoError(t, err)
	return r.Mesh
}

// manyBatches has too many patches to solve together.
func manyBatches[F mesh.Float](t *testing.T) *mesh.Biscale[F] {
	square, err := mesh.Rectangle(mesh.Point[F]{}, mesh.Point[F]{X: 1, Y: 1}, 45, 45)
	require.NoError(t, err)
	b, err := nvb.Split(t.Context(), square, 1, nvb.Limits{})
	require.NoError(t, err)
	return b
}

func TestLargeBases(t *testing.T) { prop.Both(t, largeBases[float32], largeBases[float64]) }

// largeBases are beyond the oracle. The default solver and Schur, which have no
// numerics in common, must agree, and give the same bits on any number of workers.
func largeBases[F mesh.Float](t *testing.T) {
	for name, b := range map[string]*mesh.Biscale[F]{"deep": gradedLShape[F](t, 1.0/16), "wide": manyBatches[F](t)} {
		build := func(workers int, c corrector.Corrector[F]) (q *assembly.Matrix[F]) {
			prop.WithWorkers(workers, func() {
				space, err := corrector.New(t.Context(), b, corrector.Settings[F]{Oversampling: new(1), Dirichlet: b.Coarse().BoundaryEdges(), Corrector: c})
				require.NoError(t, err, name)
				require.Empty(t, space.Warnings(), name)
				q = space.Basis()
			})
			return q
		}
		q := build(1, nil)
		requireSameBits(t, q, build(5, nil), name)
		gap := q.Add(-1, build(2, new(corrector.Schur[F]))).Val
		require.Less(t, float64(max(slices.Max(gap), -slices.Min(gap))), basisTolerance[F](), name)
	}
}

func requireSameBits[F mesh.Float](t require.TestingT, a, b *assembly.Matrix[F], name string) {
	require.True(t, slices.Equal(a.RowStart, b.RowStart) && slices.Equal(a.Col, b.Col) && slices.Equal(a.Val, b.Val), "%s: the bases differ", name)
}

func TestBasisIsTheSameOnAnyNumberOfWorkers(t *testing.T) {
	prop.Check(t, sameOnAnyWorkers[float32], sameOnAnyWorkers[float64])
}

func sameOnAnyWorkers[F mesh.Float](t *rapid.T) {
	b := testmesh.Biscale[F](t, 4, 6)
	s := drawSettings(t, b, 0, 1, 2, 100)
	name := rapid.SampledFrom([]string{"default", "LU", "Schur", "AMG"}).Draw(t, "solver")
	s.Corrector = allSolvers[F]()[name]
	var bases []*assembly.Matrix[F]
	for _, workers := range []int{1, 3} {
		prop.WithWorkers(workers, func() {
			space, err := corrector.New(t.Context(), b, s)
			require.NoError(t, err)
			bases = append(bases, space.Basis())
		})
	}
	requireSameBits(t, bases[0], bases[1], name)
}

func TestHighContrastIsRightOrRefused(t *testing.T) {
	prop.Both(t, highContrast[float32], highContrast[float64])
}

// highContrast has stiff inclusions that only a medium a million times softer holds in place.
func highContrast[F mesh.Float](t *testing.T) {
	square, err := mesh.Rectangle(mesh.Point[F]{}, mesh.Point[F]{X: 1, Y: 0.9}, 2, 2)
	require.NoError(t, err)
	b, err := nvb.Split(t.Context(), square, 3, nvb.Limits{})
	require.NoError(t, err)
	s := corrector.Settings[F]{Oversampling: new(1), Kappa: num.Filled(len(b.Fine().Triangles()), F(1))}
	for k := range s.Kappa {
		if p := b.Fine().Centroid(int32(k)); math.Sin(9*float64(p.X))*math.Sin(7*float64(p.Y)) > 0.2 {
			s.Kappa[k] = 1e6
		}
	}
	want := newOracle(t, b, s).basis(t)
	for name, solver := range allSolvers[F]() {
		s.Corrector = solver
		space, err := corrector.New(t.Context(), b, s)
		if err != nil && num.Single[F]() {
			assert.ErrorContains(t, err, "float64", "%s names the cure", name)
			continue
		}
		require.NoError(t, err, name)
		assert.Less(t, largestGap(denseOf(t, space.Basis()), want), min(0.02, 1e6*basisTolerance[F]()), name)
		assert.Empty(t, space.Warnings(), name)
	}
}
