package eigen_test

import (
	"cmp"
	"context"
	"math"
	"math/big"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/linalg/eigen"
	"github.com/swell/swell/internal/linalg/krylov"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/internal/testkit/testmat"
)

func identity[F num.Float](n int) *csr.Matrix[F] { return testmat.Diagonal(num.Filled(n, F(1))) }

// repeat returns the block diagonal matrix of copies of a.
func repeat[F num.Float](a *csr.Matrix[F], copies int) *csr.Matrix[F] {
	r := new(csr.Matrix[F])
	r.Reset(copies * a.Rows)
	for i := range r.Cols {
		cols, vals := a.Row(i % a.Rows)
		for k, j := range cols {
			r.Append(j+int32(i-i%a.Rows), vals[k])
		}
		r.EndRow()
	}
	return r
}

func denseSpectrum[F num.Float](t require.TestingT, a, m *csr.Matrix[F]) []float64 {
	var factor mat.Cholesky
	require.True(t, factor.Factorize(testmat.Symmetric(m)))
	var inverse mat.TriDense
	require.NoError(t, inverse.InverseTri(factor.RawU()))
	var product mat.Dense
	product.Product(inverse.T(), testmat.Dense(a), &inverse)
	var dense mat.EigenSym
	require.True(t, dense.Factorize(mat.NewSymDense(a.Rows, product.RawMatrix().Data), false))
	return dense.Values(nil)
}

// solve calls Nearest and checks that it returns orthonormal eigenpairs.
func solve[F num.Float](t require.TestingT, a, m *csr.Matrix[F], s eigen.Settings) []float64 {
	values, vectors, err := eigen.Nearest(context.Background(), a, m, s)
	require.NoError(t, err)
	require.Len(t, values, s.Count)
	require.True(t, slices.IsSorted(values))
	tolerance := max(1e-9, 10*num.Eps[F]())
	mx := make([]F, a.Rows)
	for i, x := range vectors {
		m.MulVec(mx, x)
		require.InDelta(t, 1, krylov.Dot(x, mx), tolerance)
		var overlap, residual, size float64
		for _, y := range vectors[:i] {
			overlap = max(overlap, math.Abs(krylov.Dot(y, mx)))
		}
		require.Less(t, overlap, tolerance)
		for row := range x {
			residual = max(residual, math.Abs(float64(a.RowDot(row, x))-values[i]*float64(mx[row])))
			size = max(size, math.Abs(float64(x[row])))
		}
		entry := float64(max(slices.Max(a.Val), -slices.Min(a.Val))) + math.Abs(values[i])*float64(slices.Max(m.Val))
		require.LessOrEqual(t, residual, tolerance*size*entry, "pair %d", i)
	}
	return values
}

// requireNearest compares distances, since a tie may go either way.
func requireNearest(t require.TestingT, spectrum, got []float64, s eigen.Settings, tolerance float64) {
	target := min(max(s.Shift, slices.Min(spectrum)), slices.Max(spectrum))
	if s.Lowest {
		target = slices.Min(spectrum)
	}
	distances := func(values []float64) (d []float64) {
		for _, v := range values {
			d = append(d, math.Abs(v-target))
		}
		slices.SortFunc(d, cmp.Compare)
		return d[:s.Count]
	}
	require.InDeltaSlice(t, distances(spectrum), distances(got), tolerance)
}

func TestNearestMatchesDense(t *testing.T) {
	prop.Check(t, nearestMatchesDense[float32], nearestMatchesDense[float64])
}

func nearestMatchesDense[F num.Float](t *rapid.T) {
	r := prop.Rand(t)
	a := testmat.GridLaplacian[F](testmat.Grid{
		NX: rapid.IntRange(1, 7).Draw(t, "nx"), NY: rapid.IntRange(2, 7).Draw(t, "ny"),
		Neumann: rapid.Bool().Draw(t, "neumann"),
	})
	m := identity[F](a.Rows)
	if rapid.Bool().Draw(t, "full mass") {
		m = testmat.RandomSPD[F](r, a.Rows, 2)
	}
	if rapid.Bool().Draw(t, "potential") {
		a = csr.Add(a, 20, testmat.Diagonal(prop.Vector[F](r, a.Rows)))
	}
	krylov.Scale(a.Val, math.Pow10(rapid.IntRange(-6, 14).Draw(t, "unit")), a.Val)
	copies := rapid.IntRange(1, 3).Draw(t, "copies")
	spectrum := slices.Repeat(denseSpectrum(t, a, m), copies)
	radius := max(slices.Max(spectrum), -slices.Min(spectrum))

	s := eigen.Settings{Count: 1 + r.IntN(len(spectrum))}
	switch rapid.IntRange(0, 4).Draw(t, "request") {
	case 0:
		s.Lowest = true
	case 1:
		s.Shift = spectrum[r.IntN(len(spectrum))]
	case 2:
		s.Shift = radius * (2*r.Float64() - 1)
	case 3:
		s.Shift = radius * 1e20 * (2*r.Float64() - 1)
	case 4:
		s.Count = len(spectrum)
	}
	requireNearest(t, spectrum, solve(t, repeat(a, copies), repeat(m, copies), s), s, 1e-11*radius)
}

func TestNearestOnTheSquare(t *testing.T) {
	const side = 40
	for name, c := range map[string]struct {
		potential float64
		eigen.Settings
	}{
		"lowest":             {0, eigen.Settings{Count: 10, Lowest: true}},
		"many":               {0, eigen.Settings{Count: 100, Lowest: true}},
		"interior":           {0, eigen.Settings{Count: 7, Shift: 1}},
		"zero pivots":        {0, eigen.Settings{Count: side + 2, Shift: 4}},
		"negative potential": {-1000, eigen.Settings{Count: 6, Lowest: true}},
		"positive potential": {1000, eigen.Settings{Count: 6}},
	} {
		t.Run(name, func(t *testing.T) {
			var spectrum []float64
			for k := range side * side {
				i, j := float64(k/side+1), float64(k%side+1)
				spectrum = append(spectrum, c.potential+4-2*math.Cos(i*math.Pi/(side+1))-2*math.Cos(j*math.Pi/(side+1)))
			}
			m := identity[float64](side * side)
			a := csr.Add(testmat.Laplacian[float64](side, side), c.potential, m)
			requireNearest(t, spectrum, solve(t, a, m, c.Settings), c.Settings, 1e-13*(1+math.Abs(c.potential)))
		})
	}
}

// countBelow returns the negative pivots of the tridiagonal A − xM, in
// arithmetic wide enough to be exact for the purpose.
func countBelow(a, m *csr.Matrix[float64], x float64) (count int) {
	wide := func(v float64) *big.Float { return big.NewFloat(v).SetPrec(300) }
	pivot := wide(1)
	for i := range a.Rows {
		fill, mass := wide(a.At(i, i-1)), wide(m.At(i, i))
		fill.Mul(fill, fill).Quo(fill, pivot)
		pivot.Sub(wide(a.At(i, i)), mass.Mul(mass, wide(x))).Sub(pivot, fill)
		if pivot.Sign() < 0 {
			count++
		}
	}
	return count
}

func TestNearestKeepsRelativeAccuracy(t *testing.T) {
	const n = 100
	graded, well := make([]float64, n), make([]float64, n)
	for i := range graded {
		graded[i] = math.Pow(10, -25*float64(i)/n)
	}
	well[n/3] = -1e6
	chain := testmat.Laplacian[float64](n, 1)
	free := testmat.GridLaplacian[float64](testmat.Grid{NX: n, NY: 1, Neumann: true})
	for name, c := range map[string]struct {
		a, m  *csr.Matrix[float64]
		count int
	}{
		"graded mass":       {csr.Add(free, 1, testmat.Diagonal(graded)), testmat.Diagonal(graded), 8},
		"whole graded mass": {chain, testmat.Diagonal(graded), n},
		"graded stiffness":  {testmat.Diagonal(graded), identity[float64](n), 8},
		"deep well":         {csr.Add(free, 1, testmat.Diagonal(well)), identity[float64](n), 5},
	} {
		t.Run(name, func(t *testing.T) {
			for k, v := range solve(t, c.a, c.m, eigen.Settings{Count: c.count, Lowest: true}) {
				require.Equal(t, k, countBelow(c.a, c.m, v-1e-10*math.Abs(v)), "below %v", v)
				require.Equal(t, k+1, countBelow(c.a, c.m, v+1e-10*math.Abs(v)), "above %v", v)
			}
		})
	}
}

func TestNearestInOneEigenspace(t *testing.T) {
	m := identity[float64](2000)
	for _, value := range []float64{0, 3} {
		a := testmat.Diagonal(num.Filled(m.Rows, value))
		assert.InDeltaSlice(t, num.Filled(3, value), solve(t, a, m, eigen.Settings{Count: 3, Lowest: true}), 1e-13)
	}
}

func TestNearestIgnoresWorkers(t *testing.T) {
	a, m := testmat.Laplacian[float64](70, 70), identity[float64](4900)
	var vectors [2][][]float64
	for i, workers := range []int{1, 3} {
		prop.WithWorkers(workers, func() {
			var err error
			_, vectors[i], err = eigen.Nearest(t.Context(), a, m, eigen.Settings{Count: 3})
			require.NoError(t, err)
		})
	}
	assert.Equal(t, vectors[0], vectors[1])
}

func TestNearestFailures(t *testing.T) {
	fails := func(ctx context.Context, a, m *csr.Matrix[float64], s eigen.Settings, want error) {
		t.Helper()
		_, _, err := eigen.Nearest(ctx, a, m, s)
		assert.ErrorIs(t, err, want)
	}
	ctx, one, all := t.Context(), identity[float64](2), eigen.Settings{Count: 2, Lowest: true}
	fails(ctx, one, one, eigen.Settings{Count: 3}, eigen.ErrSettings)
	fails(ctx, one, one, eigen.Settings{Count: -1}, eigen.ErrSettings)
	fails(ctx, one, one, eigen.Settings{Count: 1, Shift: math.NaN()}, eigen.ErrSettings)
	fails(ctx, testmat.Diagonal([]float64{1, math.Inf(1)}), one, all, eigen.ErrMatrix)
	fails(ctx, one, testmat.Diagonal([]float64{1, 0}), all, eigen.ErrMatrix)
	fails(ctx, one, csr.Add(testmat.Laplacian[float64](2, 1), -3.5, one), all, eigen.ErrMatrix)
	cancelled, cancel := context.WithCancel(ctx)
	cancel()
	fails(cancelled, one, one, all, context.Canceled)
}

func BenchmarkNearest(b *testing.B) {
	a := testmat.GridLaplacian[float64](testmat.Grid{NX: 224, NY: 224, Triangles: true})
	m := csr.Add(identity[float64](a.Rows), -0.05, a)
	for b.Loop() {
		_, _, err := eigen.Nearest(b.Context(), a, m, eigen.Settings{Count: 6, Lowest: true})
		require.NoError(b, err)
	}
}
