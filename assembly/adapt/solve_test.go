package adapt_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/stat"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/assembly/adapt"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/nvb"
)

type (
	point    = mesh.Point[float64]
	problem  = adapt.Problem[float64]
	settings = adapt.Settings[float64]
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func one[F mesh.Float](int32, mesh.Point[F]) F { return 1 }

// singular is r^(2/3) sin(2φ/3), which is harmonic and zero on the sides of the corner.
func singular(p point) assembly.Value[float64] {
	r, phi := math.Hypot(p.X, p.Y), math.Pi+math.Atan2(-p.Y, -p.X)
	sin, cos := math.Sincos(phi / 3)
	root := math.Cbrt(r)
	return assembly.Value[float64]{U: root * root * 2 * sin * cos, Dx: -2 * sin / 3 / root, Dy: 2 * cos / 3 / root}
}

func TestOptimalRateOnTheLShape(t *testing.T) {
	m := mesh.LShape[float64]()
	corner := problem{
		Dirichlet: must(m.Select(1, "corner")),
		Flux:      func(p, n point) float64 { return singular(p).Dx*n.X + singular(p).Dy*n.Y },
	}
	for degree := 1; degree <= 4; degree++ {
		var sizes, errors, ratios []float64
		r := must(adapt.Solve(t.Context(), m, corner, settings{Degree: degree, Unknowns: 6000, Progress: func(r *adapt.Result[float64]) {
			if n := len(r.Solution.Values); n > 400*degree {
				e := must(r.Solution.Error(t.Context(), singular, assembly.Region{Degree: 12})).H1Semi
				sizes, errors, ratios = append(sizes, math.Log(float64(n))), append(errors, math.Log(e)), append(ratios, r.Estimate/e)
			}
		}}))
		_, rate := stat.LinearRegression(sizes, errors, nil, false)
		t.Logf("degree %d: rate %.3f, estimate/error from %.2f to %.2f", degree, rate, slices.Min(ratios), slices.Max(ratios))
		require.InEpsilon(t, -float64(degree)/2, rate, 0.08)
		require.Less(t, slices.Max(ratios), 1.1*slices.Min(ratios))
		require.Greater(t, slices.Min(ratios), 1.0)
		require.Same(t, m, r.Mesh.Coarse())
		require.Same(t, r.Solution.Space.Mesh(), r.Mesh.Fine())
	}
}

// Two layers in series have a solution with a kink, which the first mesh resolves.
func TestMaterialsFollowTheInitialTriangles(t *testing.T) {
	m := must(mesh.Rectangle(point{}, point{X: 2, Y: 1}, 2, 1))
	layers := problem{
		Kappa:     func(t int32, _ point) float64 { return 1 + 9*math.Floor(m.Centroid(t).X) },
		Source:    func(t int32, _ point) float64 { return 1 - math.Floor(m.Centroid(t).X) },
		Dirichlet: must(m.Select(1, "right")),
		Value:     func(point) float64 { return 1 },
	}
	r := must(adapt.Solve(t.Context(), m, layers, settings{Tolerance: 0.05}))
	require.LessOrEqual(t, r.Estimate, 0.05)
	values := must(r.Solution.At(t.Context(), []point{{X: 0, Y: 0.5}, {X: 1.5, Y: 0.5}}))
	require.InDelta(t, 1.6, values[0].U, 1e-3)
	require.InDelta(t, 1.05, values[1].U, 1e-3)
}

func TestSameBitsForAnyWorkers(t *testing.T) {
	m := must(nvb.Split(t.Context(), mesh.Slit[float64](), 4, nvb.Limits{})).Fine()
	var runs [][]float64
	for _, workers := range []int{1, 5} {
		prop.WithWorkers(workers, func() {
			r := must(adapt.Solve(t.Context(), m, problem{Source: one[float64], Dirichlet: m.BoundaryEdges()}, settings{Unknowns: 2000}))
			runs = append(runs, r.Squares)
		})
	}
	require.Equal(t, runs[0], runs[1])
}

func TestEndsWithoutMeetingTheTolerance(t *testing.T) {
	m := mesh.LShape[float64]()
	r, err := adapt.Solve(t.Context(), m, problem{Source: one[float64], Dirichlet: m.BoundaryEdges()}, settings{Tolerance: 1e-9, Unknowns: 100})
	require.ErrorIs(t, err, assembly.ErrNotConverged)
	require.GreaterOrEqual(t, r.Solution.Space.Dim(), 100)

	far := must(mesh.Rectangle(mesh.Point[float32]{X: 1000}, mesh.Point[float32]{X: 1001, Y: 1}, 2, 2))
	last, err := adapt.Solve(t.Context(), far, adapt.Problem[float32]{Source: one[float32], Dirichlet: []int32{0}}, adapt.Settings[float32]{Tolerance: 1e-9})
	require.ErrorIs(t, err, nvb.ErrResolution)
	require.Positive(t, last.Estimate)
}

func TestZeroSolutionEndsAtOnce(t *testing.T) {
	m := mesh.LShape[float64]()
	require.Same(t, m, must(adapt.Solve(t.Context(), m, problem{Dirichlet: []int32{0}}, settings{})).Mesh.Fine())
}

func TestBadInput(t *testing.T) {
	m := mesh.LShape[float64]()
	walls := m.BoundaryEdges()
	for _, c := range []struct {
		problem
		settings
		want error
	}{
		{problem{}, settings{}, assembly.ErrSingular},
		{problem{Dirichlet: []int32{99}}, settings{}, adapt.ErrInvalid},
		{problem{Dirichlet: walls, Kappa: func(int32, point) float64 { return -1 }}, settings{}, adapt.ErrInvalid},
		{problem{Dirichlet: walls, Source: func(int32, point) float64 { return math.NaN() }}, settings{}, assembly.ErrNotFinite},
		{problem{Dirichlet: walls[:1], Flux: func(_, _ point) float64 { return math.Inf(1) }}, settings{}, assembly.ErrNotFinite},
		{problem{Dirichlet: walls}, settings{Degree: 5}, assembly.ErrInvalid},
		{problem{Dirichlet: walls}, settings{Bulk: 2}, adapt.ErrInvalid},
		{problem{Dirichlet: walls}, settings{Tolerance: math.NaN()}, adapt.ErrInvalid},
		{problem{Dirichlet: walls}, settings{Unknowns: -1}, adapt.ErrInvalid},
	} {
		_, err := adapt.Solve(t.Context(), m, c.problem, c.settings)
		require.ErrorIs(t, err, c.want)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := adapt.Solve(ctx, m, problem{Source: one[float64], Dirichlet: walls}, settings{Progress: func(*adapt.Result[float64]) { cancel() }})
	require.ErrorIs(t, err, context.Canceled)
}
