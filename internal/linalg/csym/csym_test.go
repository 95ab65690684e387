package csym

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"runtime"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/cmplxs"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/testkit/testmat"
	"github.com/swell/swell/mesh"
)

type terms = []*csr.Matrix[float64]

// helmholtz returns the stiffness and the mass of the unit square, and a damping
// that acts only near its sides.
func helmholtz(t testing.TB, cells, degree int) terms {
	m, err := mesh.Rectangle(mesh.Point[float64]{}, mesh.Point[float64]{X: 1, Y: 1}, cells, cells)
	require.NoError(t, err)
	space, err := assembly.NewLumped(m, degree)
	require.NoError(t, err)
	stiffness, err := assembly.Stiffness(t.Context(), space, nil)
	require.NoError(t, err)
	mass, err := assembly.LumpedMass(t.Context(), space, nil)
	require.NoError(t, err)
	damping := slices.Clone(mass.Val)
	for i, p := range space.Nodes() {
		damping[i] *= 1000 * max(0, math.Abs(p.X-0.5)-0.45, math.Abs(p.Y-0.5)-0.45)
	}
	return terms{(*csr.Matrix[float64])(stiffness), (*csr.Matrix[float64])(mass), csr.Diagonal(damping)}
}

// recovers checks that s finds a known solution, and returns what it found.
func recovers(t *testing.T, s *Solver, a terms, weights ...complex128) []complex128 {
	t.Helper()
	require.NoError(t, s.Factor(t.Context(), a, weights))
	want, x := make([]complex128, a[0].Rows), make([]complex128, a[0].Rows)
	for i := range want {
		want[i] = cmplx.Rect(1, float64(i*i))
	}
	for k, term := range a {
		term.Each(func(i, j int32, v float64) { x[i] += weights[k] * complex(v, 0) * want[j] })
	}
	require.NoError(t, s.Solve(t.Context(), x))
	assert.Less(t, cmplxs.Distance(x, want, 2)/cmplxs.Norm(want, 2), 1e-8)
	return x
}

func TestHelmholtz(t *testing.T) {
	var s Solver
	for degree := 2; degree <= 4; degree++ {
		a := helmholtz(t, 10, degree)
		recovers(t, &s, a, 1, -400, -20i)
		recovers(t, &s, a, 1, -900, 0)
		recovers(t, &s, a, 1e-30-2e-31i, -5e-28, 0)
		assert.Nil(t, s.pivoted)
	}
}

func TestNewEntriesAreAnalyzed(t *testing.T) {
	var s Solver
	recovers(t, &s, terms{testmat.Laplacian[float64](6, 10)}, 1i)
	recovers(t, &s, terms{testmat.Laplacian[float64](10, 6)}, 1i)
}

func TestSameBitsForAnyWorkers(t *testing.T) {
	const side = 205 // enough for the tree to have branches
	damping := make([]float64, side*side)
	copy(damping, num.Filled(side, 1.0))
	a := terms{testmat.Laplacian[float64](side, side), csr.Diagonal(num.Filled(side*side, 1.0)), csr.Diagonal(damping)}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	var s Solver
	serial := recovers(t, &s, a, 1, -0.1, -0.3i)
	runtime.GOMAXPROCS(3)
	assert.True(t, slices.Equal(serial, recovers(t, &s, a, 1, -0.1, -0.3i)))
}

func TestVanishingPivots(t *testing.T) {
	// The diagonal cancels, exactly or nearly, but the matrix is regular.
	a := terms{testmat.Laplacian[float64](10, 12), csr.Diagonal(num.Filled(120, 1.0))}
	for _, factor := range []complex128{1, 1 + 2i} {
		for _, gap := range []complex128{0, 1e-15, 1e-12, 1e-8} {
			var s Solver
			recovers(t, &s, a, factor, factor*(gap-4))
		}
	}
}

func TestPivotsWhenRefinementStalls(t *testing.T) {
	a := helmholtz(t, 3, 3)
	for _, damping := range []complex128{0, -5i} {
		var s Solver
		require.NoError(t, s.Factor(t.Context(), a, []complex128{1, -30, damping}))
		want := num.Filled(a[0].Rows, 1+2i)
		got := slices.Clone(want)
		require.NoError(t, s.Solve(t.Context(), want))
		s.inverse = func(vector, *[]float64) {}
		require.NoError(t, s.Solve(t.Context(), got))
		assert.Less(t, cmplxs.Distance(got, want, 2), 1e-9*cmplxs.Norm(want, 2))
	}
}

func TestResonance(t *testing.T) {
	const nx, ny = 40, 31
	a := terms{testmat.Laplacian[float64](nx, ny), csr.Diagonal(num.Filled(nx*ny, 1.0))}
	var s Solver
	for _, mode := range [][2]float64{{1, 1}, {3, 2}, {7, 8}, {12, 5}} {
		eigenvalue := 4 - 2*math.Cos(mode[0]*math.Pi/(nx+1)) - 2*math.Cos(mode[1]*math.Pi/(ny+1))
		require.ErrorIs(t, s.Factor(t.Context(), a, []complex128{1, complex(-eigenvalue, 0)}), ErrSingular)
		z := s.Mode()
		assert.InDelta(t, 2*math.Cos(mode[0]*math.Pi/(nx+1)), real(z[1]/z[0]), 1e-6)
		for _, gap := range []complex128{1e-6, 1e-6i, 1e-11} {
			require.NoError(t, s.Factor(t.Context(), a, []complex128{1, complex(-eigenvalue, 0) - gap}))
			assert.InEpsilon(t, (8-eigenvalue)/cmplx.Abs(gap), s.condition, 0.1)
		}
	}
	// At a frequency of zero the constants are a null space.
	require.ErrorIs(t, s.Factor(t.Context(), helmholtz(t, 8, 4), []complex128{1, 0, 0}), ErrSingular)
	require.ErrorIs(t, s.Factor(t.Context(), a, []complex128{0, 0}), ErrSingular)
}

func TestBadInput(t *testing.T) {
	var s Solver
	a := terms{testmat.Laplacian[float64](2, 1)}
	require.ErrorIs(t, s.Factor(t.Context(), a, []complex128{cmplx.NaN()}), ErrNotFinite)
	require.ErrorIs(t, s.Factor(t.Context(), terms{a[0].Scaled(math.Inf(1))}, []complex128{1}), ErrNotFinite)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	require.ErrorIs(t, s.Factor(ctx, a, []complex128{1}), context.Canceled)
	recovers(t, &s, a, 1i)
	require.ErrorIs(t, s.Solve(t.Context(), []complex128{0, cmplx.Inf()}), ErrNotFinite)
}

// BenchmarkHelmholtz solves for 250,000 unknowns of degree 4.
func BenchmarkHelmholtz(b *testing.B) {
	a := helmholtz(b, 107, 4)
	for name, weights := range map[string][]complex128{"real": {1, -4e4, 0}, "layer": {1, -4e4, -200i}, "damped": {1, -4e4 - 200i, 0}} {
		for _, reuse := range []bool{false, true} {
			b.Run(fmt.Sprintf("%s/reuse=%t", name, reuse), func(b *testing.B) {
				s := new(Solver)
				if reuse {
					require.NoError(b, s.Factor(b.Context(), a, weights))
				}
				for b.Loop() {
					if !reuse {
						s = new(Solver)
					}
					require.NoError(b, s.Factor(b.Context(), a, weights))
					require.NoError(b, s.Solve(b.Context(), num.Filled(a[0].Rows, 1i)))
				}
			})
		}
	}
}
