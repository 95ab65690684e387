package wave_test

import (
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/nvb"
	"github.com/swell/swell/timestep"
	"github.com/swell/swell/wave"
)

// grouped returns the L-shape with groups that overlap, and one inside the domain.
func grouped(t *testing.T) *mesh.Mesh[float64] {
	l := mesh.LShape[float64]()
	m, err := mesh.New(l.Vertices(), l.Triangles(), append([]mesh.Group{
		{Name: "step", Tag: 7, Dim: 1, Edges: [][2]int32{{0, 1}}},
		{Name: "seam", Dim: 1, Edges: [][2]int32{{0, 3}}},
		{Name: "rock", Dim: 2, Triangles: []int32{0, 1}},
		{Name: "sand", Dim: 2, Triangles: []int32{1, 2}},
	}, l.Groups()...)...)
	require.NoError(t, err)
	return m
}

func refused(t *testing.T, err, mark error, text string) {
	t.Helper()
	assert.ErrorIs(t, err, mark)
	assert.ErrorContains(t, err, text)
}

func TestBadSetups(t *testing.T) {
	t.Parallel()
	type property = wave.Property[float64]
	one, two, folder := wave.Constant(1.0), wave.Constant(2.0), t.TempDir()
	file := filepath.Join(folder, "file")
	require.NoError(t, os.WriteFile(file, nil, 0o600))
	for _, c := range []struct {
		setup setup
		mark  error
		text  string
	}{
		{setup{Size: -1}, wave.ErrInvalid, "Size is -1"},
		{setup{Size: math.NaN()}, wave.ErrInvalid, "Size is NaN"},
		{setup{Frequency: math.Inf(1)}, wave.ErrInvalid, "Frequency is +Inf"},
		{setup{Radius: -1}, wave.ErrInvalid, "Radius is -1"},
		{setup{Size: 1, Frequency: 1}, wave.ErrInvalid, "give one"},
		{setup{Degree: 5}, wave.ErrInvalid, "Degree is 5"},
		{setup{Subdivisions: -1}, wave.ErrInvalid, "Subdivisions is -1"},
		{setup{Oversampling: new(-1)}, wave.ErrInvalid, "Oversampling is -1"},
		{setup{Space: 9}, wave.ErrInvalid, "no kind of space"},
		{setup{Limits: wave.Limits{MaxSteps: -1}}, wave.ErrInvalid, "limit is negative"},
		{setup{Degree: 2, Space: wave.Corrected}, wave.ErrInvalid, "use the Fine space"},
		{setup{Degree: 2, Integrator: timestep.Lumped[float64]{}}, wave.ErrInvalid, "need degree 1"},
		{setup{Degree: 3, Integrator: &timestep.Blended[float64]{}}, wave.ErrInvalid, "need degree 1"},
		{setup{Degree: 2, CorrectedMass: true}, wave.ErrInvalid, "need the corrected space"},
		{setup{Space: wave.Coarse, Radius: 1}, wave.ErrInvalid, "not graded"},
		{setup{Space: wave.Coarse, Degree: 2, Subdivisions: 1}, wave.ErrInvalid, "degree 1 only"},

		{setup{Boundary: kinds{"door": wave.Absorbing}}, mesh.ErrUnknownGroup, `"outer"`},
		{setup{Boundary: kinds{"rock": wave.Dirichlet}}, mesh.ErrUnknownGroup, `"rock"`},
		{setup{Boundary: kinds{"outer": 4}}, wave.ErrInvalid, "no kind of boundary"},
		{setup{Boundary: kinds{"corner": wave.Dirichlet, "7": wave.Neumann}}, wave.ErrInvalid, `"7" and "corner" overlap near (0.25, 0)`},
		{setup{Boundary: kinds{"seam": wave.Absorbing}}, wave.ErrInvalid, "inside the domain"},
		{setup{Speed: property{"outer": one}}, mesh.ErrUnknownGroup, `"outer"`},
		{setup{Speed: property{"clay": one}}, mesh.ErrUnknownGroup, `"sand"`},
		{setup{Speed: property{"rock": one, "sand": two}}, wave.ErrInvalid, `speed: groups "rock" and "sand" overlap`},
		{setup{Speed: property{"rock": nil}}, wave.ErrInvalid, "speed is nil"},
		{setup{Speed: property{"rock": wave.Constant(0.0)}}, wave.ErrInvalid, "speed is 0 at ("},
		{setup{Density: everywhere[float64](-1)}, wave.ErrInvalid, "density is -1 at ("},
		{setup{Density: everywhere[float64](math.NaN())}, wave.ErrInvalid, "density is NaN at ("},
		{setup{Damping: everywhere[float64](-1)}, wave.ErrInvalid, "damping is -1 at ("},
		{setup{Speed: everywhere[float64](1e-320), Frequency: 1}, wave.ErrInvalid, "choose other units"},
		{setup{Corners: []wave.Corner[float64]{{At: point{X: 0.3, Y: -0.3}}}}, mesh.ErrOutside, "corner 0"},
		{setup{Corners: []wave.Corner[float64]{{Exponent: -1}}}, wave.ErrInvalid, "exponent -1"},

		{setup{Size: 1e-7}, mesh.ErrTooLarge, "4.22e+14"},
		{setup{Size: 1e-300}, mesh.ErrTooLarge, "limit"},
		{setup{Frequency: 1e308}, mesh.ErrTooLarge, "limit"},
		{setup{Subdivisions: math.MaxInt}, mesh.ErrTooLarge, "limit"},
		{setup{Size: 0.1, Limits: wave.Limits{MaxTriangles: 100}}, mesh.ErrTooLarge, "384"},

		{setup{BasisFile: filepath.Join(folder, "missing", "basis.npz")}, fs.ErrNotExist, "BasisFile"},
		{setup{BasisFile: filepath.Join(file, "basis.npz")}, wave.ErrInvalid, "BasisFile"},
		{setup{BasisFile: folder}, wave.ErrInvalid, "is a folder"},
	} {
		t.Run(c.text, func(t *testing.T) {
			c.setup.Progress = func(int, int) { t.Error("the long work has started") }
			refused(t, wave.Check(grouped(t), c.setup, problem{End: 1}), c.mark, c.text)
			_, err := wave.NewModel(t.Context(), grouped(t), c.setup)
			refused(t, err, c.mark, c.text)
		})
	}
}

func TestBadProblems(t *testing.T) {
	t.Parallel()
	s := setup{Size: 0.2, Boundary: kinds{"corner": wave.Dirichlet}}
	model, outside := build(t, grouped(t), s), point{X: 0.3, Y: -0.3}
	some := wave.Separable(wave.Constant(1.0), math.Sin)
	for _, c := range []struct {
		problem problem
		mark    error
		text    string
	}{
		{problem{}, wave.ErrInvalid, "End is 0"},
		{problem{End: math.NaN()}, wave.ErrInvalid, "End is NaN"},
		{problem{End: 1, Steps: -1}, wave.ErrInvalid, "Steps is -1"},
		{problem{End: 1, Steps: 2}, timestep.ErrUnstable, "2 steps are 0.5 long"},
		{problem{End: 1, LoadDegree: 21}, wave.ErrInvalid, "LoadDegree is 21"},
		{problem{End: 1, Sources: []wave.Source[float64]{{}}}, wave.ErrInvalid, "has no signal"},
		{shot(1, 1, outside), mesh.ErrOutside, "source 1 of 1"},
		{shot(1, 1, point{}, point{}, outside), mesh.ErrOutside, "receiver 2 of 2"},
		{shot(1, 1, point{}, point{X: math.NaN()}), mesh.ErrOutside, "NaN"},
		{problem{End: 1, Force: wave.Separable[float64](nil, math.Sin)}, wave.ErrInvalid, "term 0 of Force"},
		{problem{End: 1, Exact: &wave.Exact[float64]{Terms: make([]wave.ExactTerm[float64], 1)}}, wave.ErrInvalid, "term 0 of Exact"},
		{problem{End: 1, Boundary: map[string]data{"outer": wave.Separable(wave.Constant(1.0), nil)}}, wave.ErrInvalid, `boundary data "outer"`},
		{problem{End: 1, Boundary: map[string]data{"door": some}}, mesh.ErrUnknownGroup, `"outer"`},
		{problem{End: 1, Boundary: map[string]data{"seam": some}}, wave.ErrInvalid, "is not Dirichlet"},
		{problem{End: 1, Boundary: map[string]data{"step": some, "corner": some}}, wave.ErrInvalid, "overlap"},
		{problem{End: 1, Boundary: map[string]data{wave.Elsewhere: some}}, wave.ErrInvalid, "give them by group"},
		{problem{End: 1e15}, mesh.ErrTooLarge, "raise MaxSteps"},
		{problem{End: 1, Steps: math.MaxInt}, mesh.ErrTooLarge, "raise MaxSteps"},
		{problem{End: 1, Steps: 1e7, Receivers: make([]point, 100)}, mesh.ErrTooLarge, "1.01e+09 samples"},
	} {
		t.Run(c.text, func(t *testing.T) {
			c.problem.Observe = func(*wave.Frame[float64]) error { return fs.ErrClosed }
			refused(t, wave.Check(grouped(t), s, c.problem), c.mark, c.text)
			_, err := model.Run(t.Context(), c.problem)
			refused(t, err, c.mark, c.text)
		})
	}
}

func TestStableStepIsEnforcedAndLocated(t *testing.T) {
	t.Parallel()
	s := setup{Size: 0.1, Speed: wave.Property[float64]{"rock": wave.Constant(5.0)}}
	model := build(t, grouped(t), s)
	info := model.Info()
	assert.Positive(t, info.Mesh.Coarse().Centroid(info.LimitingTriangle).X, "the limit lies in the rock")
	run(t, model, problem{End: 99.9 * info.StableStep, Steps: 100})
	_, err := model.Run(t.Context(), problem{End: 100.1 * info.StableStep, Steps: 100})
	refused(t, err, timestep.ErrUnstable, "take 101 or more")
}

func TestGroupsMayOverlapWhereTheyAgree(t *testing.T) {
	t.Parallel()
	two, p := wave.Constant(2.0), shot(1, 2, point{X: -0.2}, point{X: 0.2, Y: 0.2})
	want := solve(t, grouped(t), setup{Size: 0.2, Boundary: kinds{"corner": wave.Dirichlet}, Speed: everywhere[float64](2)}, p)
	got := solve(t, grouped(t), setup{
		Size: 0.2, Boundary: kinds{"outer": wave.Neumann, "step": wave.Dirichlet, "7": wave.Dirichlet, wave.Elsewhere: wave.Dirichlet},
		Speed: wave.Property[float64]{"rock": two, "sand": two, wave.Elsewhere: two},
	}, p)
	assert.Equal(t, want.Traces, got.Traces)
}

func TestDirichletLineInsideScreens(t *testing.T) {
	t.Parallel()
	r := solve(t, grouped(t), setup{Size: 0.1, Boundary: kinds{"seam": wave.Dirichlet}}, shot(3, 1, point{X: -0.2}, point{X: -0.3}, point{X: 0.2, Y: 0.2}))
	assert.Less(t, math.Abs(peak(r.Traces[1])), 0.01*math.Abs(peak(r.Traces[0])))
}

// A flaw between the points at which the given mesh is sampled still precedes the
// correctors.
func TestSmallFlawInTheMedium(t *testing.T) {
	t.Parallel()
	_, err := wave.NewModel(t.Context(), mesh.LShape[float64](), setup{
		Size: 0.1, Speed: halves(0.45, 1, -1.0), Progress: func(int, int) { t.Error("the long work has started") },
	})
	refused(t, err, wave.ErrInvalid, "speed is -1 at (0.4")
}

func TestFrequencyFindsASmallSlowSpot(t *testing.T) {
	t.Parallel()
	const frequency, slow = 0.5, 0.25
	model := build(t, rectangle[float64](t, 1, 1, 1, 1), setup{Frequency: frequency, Speed: halves(0.2, slow, 1)})
	_, widest := model.Info().Mesh.Coarse().DiameterRange()
	assert.LessOrEqual(t, widest, slow/frequency/15)
	assert.Greater(t, widest, slow/frequency/30)
}

func TestTooFewNodesPerWavelength(t *testing.T) {
	t.Parallel()
	model := build(t, rectangle[float64](t, 1, 1, 10, 10), setup{})
	for frequency, warnings := range map[float64]int{0.5: 0, 1: 1} {
		r := run(t, model, shot(3/frequency, frequency, point{}))
		assert.InEpsilon(t, 1/(math.Sqrt(1.25)*frequency*math.Sqrt2/10), r.NodesPerWavelength, 0.02)
		assert.Len(t, r.Warnings, warnings)
	}
}

func TestNothingGivesZero(t *testing.T) { prop.Both(t, nothing[float32], nothing[float64]) }

func nothing[F mesh.Float](t *testing.T) {
	r := solve(t, mesh.LShape[F](), wave.Setup[F]{Space: wave.Coarse, Corners: []wave.Corner[F]{}}, wave.Problem[F]{End: 1})
	assert.Equal(t, make([]F, 8), r.Final)
	r = solve(t, mesh.LShape[F](), wave.Setup[F]{}, wave.Problem[F]{
		End: 1, Sources: []wave.Source[F]{}, Receivers: []mesh.Point[F]{{}}, RecordEnergy: true, Exact: &wave.Exact[F]{},
		Boundary: map[string]wave.Data[F]{"outer": {}},
	})
	assert.Equal(t, make([]F, len(r.Times)), r.Traces[0])
	assert.Equal(t, make([]float64, len(r.Times)), r.Energy)
	assert.Equal(t, 1.0, r.Times[len(r.Times)-1])
	assert.Zero(t, r.Error)
	assert.Empty(t, r.Warnings)
	assert.True(t, math.IsInf(r.NodesPerWavelength, 1))
}

func TestBiscaleModel(t *testing.T) {
	t.Parallel()
	s, p := setup{Boundary: soft}, shot(1, 2, point{X: -0.2}, point{X: 0.2, Y: 0.2})
	sized := s
	sized.Size = 0.2
	model := build(t, mesh.LShape[float64](), sized)
	assert.Equal(t, []nvb.Corner{{Vertex: 0, Exponent: 2.0 / 3}}, model.Info().Corners)
	own, err := wave.NewBiscaleModel(t.Context(), model.Info().Mesh, s)
	require.NoError(t, err)
	assert.Equal(t, run(t, model, p).Traces, run(t, own, p).Traces)
	_, err = wave.NewBiscaleModel(t.Context(), model.Info().Mesh, sized)
	refused(t, err, wave.ErrInvalid, "used as it is")
}

func TestBoundaryKindText(t *testing.T) {
	t.Parallel()
	for _, want := range []wave.BoundaryKind{wave.Neumann, wave.Dirichlet, wave.Absorbing} {
		text, err := want.MarshalText()
		require.NoError(t, err)
		got := wave.BoundaryKind(-1)
		require.NoError(t, got.UnmarshalText(text))
		assert.Equal(t, want, got)
	}
	var kind wave.BoundaryKind
	require.NoError(t, kind.UnmarshalText([]byte("Absorbing")))
	refused(t, kind.UnmarshalText([]byte("leaky")), wave.ErrInvalid, "neumann, dirichlet, absorbing")
	assert.Equal(t, "BoundaryKind(7)", wave.BoundaryKind(7).String())
}

func TestForgottenMaterialIsReported(t *testing.T) {
	t.Parallel()
	square := rectangle[float64](t, 1, 1, 2, 2)
	m, err := mesh.New(square.Vertices(), square.Triangles(), mesh.Group{Name: "basin", Dim: 2, Triangles: []int32{0, 1}})
	require.NoError(t, err)
	s := setup{Speed: wave.Property[float64]{"basin": wave.Constant(800.0)}}
	warnings := build(t, m, s).Info().Warnings
	require.Len(t, warnings, 1)
	assert.Contains(t, warnings[0], "the speed is 1 near (0.6666")

	s.Speed[wave.Elsewhere] = wave.Constant(1.0)
	assert.Empty(t, build(t, m, s).Info().Warnings)
}
