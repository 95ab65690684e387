package wave_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/timestep"
	"github.com/swell/swell/wave"
)

// withSquare returns the unit square, and a second rectangle that shares no nodes with it.
func withSquare[F mesh.Float](t *testing.T, lo, hi mesh.Point[F], groups ...mesh.Group) *mesh.Mesh[F] {
	t.Helper()
	first := rectangle[F](t, 1, 1, 1, 1)
	second, err := mesh.Rectangle(lo, hi, 3, 3)
	require.NoError(t, err)
	triangles := slices.Clone(first.Triangles())
	for _, z := range second.Triangles() {
		triangles = append(triangles, [3]int32{z[0] + 4, z[1] + 4, z[2] + 4})
	}
	m, err := mesh.New(slices.Concat(first.Vertices(), second.Vertices()), triangles, groups...)
	require.NoError(t, err)
	return m
}

func TestUnjoinedSurfaces(t *testing.T) {
	t.Parallel()
	prop.Both(t, unjoined[float32], unjoined[float64])
}

func unjoined[F mesh.Float](t *testing.T) {
	regrouped := func(m *mesh.Mesh[F], groups ...mesh.Group) *mesh.Mesh[F] {
		m, err := mesh.New(m.Vertices(), m.Triangles(), groups...)
		require.NoError(t, err)
		return m
	}
	beside, walls := withSquare(t, at[F](1, 0), at[F](2, 1)), mesh.Group{Name: "walls", Dim: 1}
	for _, e := range beside.BoundaryEdges() {
		walls.Edges = append(walls.Edges, beside.Edges()[e])
	}
	slit, upper := mesh.Slit[F](), mesh.Group{Name: "upper half", Dim: 2, Triangles: []int32{0, 1, 2, 3}}
	for name, c := range map[string]struct {
		m     *mesh.Mesh[F]
		warns bool
	}{
		"unmerged":                       {readMesh[F](t, "inputs/unmerged.msh"), true},
		"nodes that do not match":        {beside, true},
		"every side in one group":        {regrouped(beside, walls), true},
		"an inclusion laid on top":       {withSquare(t, at[F](0.3, 0.3), at[F](0.6, 0.6)), true},
		"materials joined only in part":  {regrouped(slit, upper), true},
		"merged":                         {readMesh[F](t, "inputs/merged.msh"), false},
		"apart":                          {withSquare(t, at[F](1.01, 0), at[F](2, 1)), false},
		"a crack without a name":         {regrouped(slit), false},
		"a named crack between two":      {regrouped(slit, append(slices.Clone(slit.Groups()), upper)...), false},
		"a crack by Gmsh, right through": {readMesh[F](t, "inputs/crack.msh"), false},
	} {
		warnings := strings.Join(build(t, c.m, wave.Setup[F]{Space: wave.Coarse}).Info().Warnings, "")
		assert.Equal(t, c.warns, strings.Contains(warnings, "Coherence or BooleanFragments"), name)
	}
	spectrum, err := wave.Modes(t.Context(), readMesh[F](t, "inputs/unmerged.msh"), wave.Setup[F]{}, wave.Eigenproblem[F]{Count: 1})
	require.NoError(t, err)
	assert.Contains(t, strings.Join(spectrum.Warnings, ""), "near (0.5, ")
}

func TestPointsOnDirichletSides(t *testing.T) {
	t.Parallel()
	prop.Both(t, heldPoints[float32], heldPoints[float64])
}

func heldPoints[F mesh.Float](t *testing.T) {
	on, above, near, inside := at[F](0.53, 1), at[F](0.53, 1.001), at[F](0.53, 0.99), at[F](0.5, 0.7)
	for _, degree := range []int{1, 3} {
		model := build(t, readMesh[F](t, "inputs/square.msh"), wave.Setup[F]{Degree: degree, Boundary: kinds{"top": wave.Dirichlet}})
		warnings := func(p wave.Problem[F]) string { return strings.Join(run(t, model, p).Warnings, "\n") }
		assert.Regexp(t, `^source 1, at \(0.53, 1\), lies on a Dirichlet side[^\n]*$`, warnings(shot(0.1, 0.5, on, inside)))
		assert.Regexp(t, `^receiver 2, .* lies on a Dirichlet side.*2 of the 3`, warnings(shot(0.1, 0.5, inside, near, on, above)))
		assert.Empty(t, warnings(shot(0.1, 0.5, near, near, at[F](0.5, 0))))

		driven := shot(0.1, 0.5, inside, on)
		driven.Boundary = map[string]wave.Data[F]{"top": wave.Separable(wave.Constant[F](1), wave.Ricker(0.5))}
		assert.Empty(t, warnings(driven), "a receiver may record the data")
	}
}

func TestPointsMeantForTheBoundary(t *testing.T) {
	t.Parallel()
	prop.Both(t, boundaryPoints[float32], boundaryPoints[float64])
}

func boundaryPoints[F mesh.Float](t *testing.T) {
	disk, s := readMesh[F](t, "inputs/disk.msh"), wave.Setup[F]{Frequency: 3}
	p := shot(1.8, 3, at[F](0, 0), at[F](0, 1), at[F](0.707, -0.708))
	for k := range 20 {
		p.Receivers = append(p.Receivers, at[F](math.Sincos(float64(k))))
	}
	typed := slices.Clone(p.Receivers)
	r := solve(t, disk, s, p)
	assert.Equal(t, typed, p.Receivers)
	assert.Empty(t, r.Warnings)
	for _, trace := range r.Traces {
		assert.InDelta(t, 0.088, peak(trace), 0.001)
		assert.InDelta(t, 1.535, r.Times[slices.Index(trace, slices.Max(trace))], 0.01)
	}
	swapped := solve(t, disk, s, shot(1.8, 3, at[F](0, 1), at[F](0, 0)))
	assert.Less(t, distance(r.Traces[0], swapped.Traces[0]), 1e-4)

	assert.NoError(t, wave.Check(disk, wave.Setup[F]{Corners: []wave.Corner[F]{{At: at[F](0, 1)}}}, p))
	refused(t, wave.Check(disk, s, shot(1, 3, at[F](1.02, 0))), mesh.ErrOutside, "is 0.02 from the nearest point of the mesh, (1, ")

	// A long straight side has no gap to allow for.
	square := rectangle[F](t, 1, 1, 1, 1)
	_, err := build(t, square, wave.Setup[F]{Size: 0.2}).Run(t.Context(), shot(1, 1, at[F](0.5, 1.01)))
	refused(t, err, mesh.ErrOutside, "is 0.01 from the nearest point of the mesh, (0.5, 1)")
}

// Wherever a run cuts the pulse off, it is not taken for much faster than it is.
func TestRunThatEndsBeforeThePulse(t *testing.T) {
	t.Parallel()
	model := build(t, readMesh[float64](t, "inputs/square.msh"), setup{Frequency: 4})
	whole := run(t, model, shot(0.75, 4, point{X: 0.4, Y: 0.5})).NodesPerWavelength
	for end := 0.02; end < 0.6; end += 0.04 {
		r := run(t, model, shot(end, 4, point{X: 0.4, Y: 0.5}, point{X: 0.6, Y: 0.5}))
		assert.Empty(t, r.Warnings, "end %g", end)
		assert.Greater(t, r.NodesPerWavelength, 0.85*whole, "end %g", end)
	}
	assert.Contains(t, run(t, model, shot(0.1, 16, point{X: 0.4, Y: 0.5})).Warnings[0], "nodes per wavelength")
}

func TestShortEdgeNamesTheWayOut(t *testing.T) {
	t.Parallel()
	m := readMesh[float64](t, "inputs/short_edge.msh")
	warnings := build(t, m, setup{}).Info().Warnings
	require.Len(t, warnings, 1)
	assert.Regexp(t, `thin triangle near \(3.3+e-06, 0.03+\).*set Tolerance`, warnings[0])
	assert.Empty(t, build(t, m, setup{Integrator: timestep.CrankNicolson[float64]{}}).Info().Warnings)
}
