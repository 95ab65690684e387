package reduced

import (
	"context"
	"math"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/cmplxs"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/linalg/csym"
	"github.com/swell/swell/internal/testkit/testmat"
)

// worstUnseen returns the largest error at parameters that m was not built from.
func worstUnseen(t *testing.T, f family, m *Model, count int) (worst float64) {
	var solver csym.Solver
	for i := range count {
		_, want := direct(t, &solver, f.system, f.unseen(i))
		got, err := m.Outputs(f.unseen(i))
		require.NoError(t, err)
		worst = max(worst, relativeError(got, want, m.floors))
	}
	return worst
}

func TestGreedyMeetsItsToleranceAtUnseenParameters(t *testing.T) {
	r := newRoom(t, 6)
	for _, test := range []struct {
		name     string
		family   family
		ns, nt   int
		moments  int
		diagonal bool
	}{
		{"damped", r.damped(4, 0.15), 300, 1, 0, true},
		{"undamped", r.damped(4, 0), 300, 1, 0, true},
		{"snapshots alone", r.damped(2, 0.15), 100, 1, 1, true},
		{"lined", r.lined(4), 150, 1, 0, false},
		{"open", r.open(4), 50, 1, 0, false},
		{"materials", r.materials(3), 9, 9, 12, false},
	} {
		t.Run(test.name, func(t *testing.T) {
			const tolerance = 1e-3
			f, candidates := test.family, test.family.grid(test.ns, test.nt)
			m, report, err := Greedy(t.Context(), f.system, candidates, Settings{Tolerance: tolerance, Directions: f.directions, Moments: test.moments})
			require.NoError(t, err)
			assert.Equal(t, test.diagonal, m.fine.diagonal)
			assert.LessOrEqual(t, report.Estimate, tolerance)
			assert.Less(t, m.Size(), f.system.Outputs.Cols/4)
			assert.Less(t, worstUnseen(t, f, m, 15), tolerance)

			x, _ := direct(t, new(csym.Solver), f.system, f.unseen(20))
			field, err := m.Field(f.unseen(20))
			require.NoError(t, err)
			assert.Less(t, cmplxs.Distance(field, x, 2), 10*tolerance*norm(x))
		})
	}
}

func TestPOD(t *testing.T) {
	f := newRoom(t, 4).lined(2)
	var solver csym.Solver
	var snapshots [][]complex128
	for _, c := range f.grid(30, 1) {
		x, _ := direct(t, &solver, f.system, c)
		snapshots = append(snapshots, x)
	}
	m, err := POD(t.Context(), f.system, snapshots, 1e-6)
	require.NoError(t, err)
	assert.Less(t, m.Size(), 45)
	assert.Less(t, worstUnseen(t, f, m, 10), 1e-4)

	poor, err := POD(t.Context(), f.system, snapshots[:2], 1e-6)
	require.NoError(t, err)
	_, _, estimate, err := poor.Observe(f.at(0.9, 0))
	require.NoError(t, err)
	assert.Greater(t, estimate, 0.05)
}

func TestSameBitsForAnyWorkers(t *testing.T) {
	f := newRoom(t, 8).lined(2)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	var outputs [2][]complex128
	for i := range outputs {
		runtime.GOMAXPROCS(1 + 2*i)
		m, _, err := Greedy(t.Context(), f.system, f.grid(30, 1), Settings{Tolerance: 0.01})
		require.NoError(t, err)
		outputs[i], err = m.Outputs(f.unseen(0))
		require.NoError(t, err)
	}
	assert.Equal(t, outputs[0], outputs[1])
}

func TestShortfallIsReported(t *testing.T) {
	f := newRoom(t, 4).damped(4, 0.15)
	for _, settings := range []Settings{{Tolerance: 1e-3, MaxSize: 20}, {Tolerance: 1e-17}} {
		m, report, err := Greedy(t.Context(), f.system, f.grid(100, 1), settings)
		require.ErrorIs(t, err, ErrTolerance)
		assert.Equal(t, report.Size, m.Size())
		assert.Greater(t, report.Estimate, settings.Tolerance)
	}
}

// chain is a system of five unknowns that has a resonance at s = 0.
func chain() family {
	identity := csr.Diagonal(num.Filled(5, 1.0))
	return family{
		system: System{[]*matrix{testmat.Laplacian[float64](5, 1), identity}, [][]float64{{1, 0, 0, 0, 0}}, identity},
		terms:  func(s, _ float64) []complex128 { return []complex128{1, complex(s/2-3, 0)} },
	}
}

func TestResonantCandidateIsNamed(t *testing.T) {
	f := chain()
	_, _, err := Greedy(t.Context(), f.system, f.grid(9, 1), Settings{Tolerance: 0.01})
	require.ErrorIs(t, err, ErrSingular)
	var at *CandidateError
	require.ErrorAs(t, err, &at)
	assert.Zero(t, at.Index)
}

func TestFewCandidatesAndZeroLoads(t *testing.T) {
	f := chain()
	c, silent := f.at(0.5, 0), Coefficients{f.terms(0.7, 0), []complex128{0}}
	for _, candidates := range [][]Coefficients{{c}, {c, f.at(1, 0)}, {silent}, {c, silent, silent}} {
		m, _, err := Greedy(t.Context(), f.system, candidates, Settings{Tolerance: 1e-6})
		require.NoError(t, err)
		for _, c := range candidates {
			want, _ := direct(t, new(csym.Solver), f.system, c)
			got, err := m.Field(c)
			require.NoError(t, err)
			assert.Less(t, cmplxs.Distance(got, want, 2), 1e-9)
		}
	}
}

func TestDenseSolvePivots(t *testing.T) {
	x := []complex128{2, 4i}
	require.True(t, solveDense([]block{{2, 2, []float64{0, 1, 1, 0}}}, []complex128{2i}, x))
	assert.Equal(t, []complex128{2, -1i}, x)
	assert.False(t, solveDense([]block{{2, 2, []float64{1, 1, 1, 1}}}, []complex128{1}, x))
}

func TestBadInput(t *testing.T) {
	f := chain()
	good := []Coefficients{f.at(1, 0)}
	for _, settings := range []Settings{{}, {Tolerance: 1, Moments: -1}, {Tolerance: 1, Directions: [][]complex128{{1}}}} {
		_, _, err := Greedy(t.Context(), f.system, good, settings)
		require.ErrorIs(t, err, ErrInvalid)
	}
	_, _, err := Greedy(t.Context(), f.system, []Coefficients{f.at(math.NaN(), 0)}, Settings{Tolerance: 1})
	require.ErrorIs(t, err, ErrInvalid)
	_, err = POD(t.Context(), f.system, nil, 0.1)
	require.ErrorIs(t, err, ErrInvalid)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, _, err = Greedy(ctx, f.system, good, Settings{Tolerance: 1})
	require.ErrorIs(t, err, context.Canceled)
}

// BenchmarkSweep compares 1000 frequencies of a damped room with one direct solve.
func BenchmarkSweep(b *testing.B) {
	f := newRoom(b, 20).damped(2*math.Pi, 0.15)
	candidates := f.grid(1000, 1)
	b.Run("direct", func(b *testing.B) {
		var solver csym.Solver
		for b.Loop() {
			direct(b, &solver, f.system, candidates[700])
		}
	})
	b.Run("reduced", func(b *testing.B) {
		for b.Loop() {
			m, _, err := Greedy(b.Context(), f.system, candidates, Settings{Tolerance: 1e-3})
			require.NoError(b, err)
			for _, c := range candidates {
				if _, err := m.Outputs(c); err != nil {
					b.Fatal(err)
				}
			}
		}
	})
}
