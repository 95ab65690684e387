package wave_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/nvb"
	"github.com/swell/swell/timestep"
	"github.com/swell/swell/wave"
)

// cells returns the mesh of unit squares with the given lower left corners. The
// group "last" has the left side of the last one.
func cells[F mesh.Float](t *testing.T, corners ...[2]int) *mesh.Mesh[F] {
	var vertices []mesh.Point[F]
	var triangles [][3]int32
	var z [4]int32
	numbers := map[[2]int]int32{}
	for _, c := range corners {
		for k, place := range [][2]int{c, {c[0] + 1, c[1]}, {c[0] + 1, c[1] + 1}, {c[0], c[1] + 1}} {
			if _, ok := numbers[place]; !ok {
				numbers[place], vertices = int32(len(vertices)), append(vertices, at[F](float64(place[0]), float64(place[1])))
			}
			z[k] = numbers[place]
		}
		triangles = append(triangles, [3]int32{z[0], z[1], z[2]}, [3]int32{z[2], z[3], z[0]})
	}
	m, err := mesh.New(vertices, triangles, mesh.Group{Name: "last", Dim: 1, Edges: [][2]int32{{z[3], z[0]}}})
	require.NoError(t, err)
	return m
}

func TestAwkwardMeshes(t *testing.T) {
	t.Parallel()
	for name, test := range map[string][2]func(*testing.T){
		"one triangle":       {oneTriangle[float32], oneTriangle[float64]},
		"no interior vertex": {noInteriorVertex[float32], noInteriorVertex[float64]},
		"separate regions":   {separateRegions[float32], separateRegions[float64]},
		"close corners":      {closeCorners[float32], closeCorners[float64]},
		"slivers":            {slivers[float32], slivers[float64]},
		"contrast":           {contrast[float32], contrast[float64]},
		"map coordinates":    {mapCoordinates[float32], mapCoordinates[float64]},
	} {
		t.Run(name, func(t *testing.T) { prop.Both(t, test[0], test[1]) })
	}
}

// A rigid body of unit density under a unit force moves by t²/2; one that is held at
// all its nodes follows its boundary.
func oneTriangle[F mesh.Float](t *testing.T) {
	m, err := mesh.New([]mesh.Point[F]{{}, {X: 1}, {Y: 1}}, [][3]int32{{0, 1, 2}})
	require.NoError(t, err)
	one, inside := wave.Constant[F](1), []mesh.Point[F]{at[F](0.2, 0.3)}
	for _, integrator := range integrators[F]() {
		r := solve(t, m, wave.Setup[F]{Integrator: integrator},
			wave.Problem[F]{End: 3, Receivers: inside, Force: wave.Separable(one, func(float64) float64 { return 1 })})
		assert.Less(t, traceError(r, 0, func(t float64) float64 { return t * t / 2 }), byPrecision[F](1e-5, 1e-12), "%T", integrator)
		for _, steps := range []int{0, 2} {
			r = solve(t, m, wave.Setup[F]{Integrator: integrator, Boundary: soft}, wave.Problem[F]{
				End: 30, Steps: steps, Receivers: inside, RecordEnergy: true, Boundary: map[string]wave.Data[F]{wave.Elsewhere: wave.Separable(one, math.Sin)},
			})
			assert.Less(t, traceError(r, 0, math.Sin), byPrecision[F](1e-6, 1e-14), "%T", integrator)
			assert.Equal(t, -1, num.FirstNonFinite(r.Energy), "%T", integrator)
		}
	}
}

// swing returns the error against cos πx cos πt on a strip of unit length.
func swing[F mesh.Float](t *testing.T, m *mesh.Mesh[F], s wave.Setup[F], end float64) float64 {
	r := solve(t, m, s, wave.Problem[F]{
		End: end, Receivers: []mesh.Point[F]{{}}, Initial: func(p mesh.Point[F]) F { return F(math.Cos(math.Pi * float64(p.X))) },
	})
	return traceError(r, 0, func(t float64) float64 { return math.Cos(math.Pi * t) })
}

func noInteriorVertex[F mesh.Float](t *testing.T) {
	assert.Less(t, swing(t, rectangle[F](t, 1, 0.02, 50, 1), wave.Setup[F]{}, 2), 1e-3)
}

func separateRegions[F mesh.Float](t *testing.T) {
	s, p := wave.Setup[F]{Size: 0.2}, shot(4, 1, at[F](0.7, 0.6), at[F](0.2, 0.3))
	p.Steps = 100
	alone := solve(t, cells[F](t, [2]int{0, 0}), s, p)
	for _, other := range [][2]int{{2, 0}, {1, 1}} {
		for _, s.Boundary = range []kinds{nil, {"last": wave.Dirichlet}} {
			p.Receivers = append(p.Receivers[:1], at[F](float64(other[0])+0.2, float64(other[1])+0.1))
			r := solve(t, cells[F](t, [2]int{0, 0}, other), s, p)
			assert.Less(t, distance(alone.Traces[0], r.Traces[0]), byPrecision[F](1e-4, 1e-12))
			assert.Zero(t, peak(r.Traces[1]))
		}
	}

	touching, err := nvb.Split(t.Context(), cells[F](t, [2]int{0, 0}, [2]int{1, 1}), 1, nvb.Limits{})
	require.NoError(t, err)
	model, err := wave.NewBiscaleModel(t.Context(), touching, wave.Setup[F]{})
	require.NoError(t, err)
	assert.Contains(t, fmt.Sprint(model.Info().Warnings), "regions touch at vertex 2, (1, 1)")
}

// The notch is one triangle wide, so each of its corners is in the other's patches.
func closeCorners[F mesh.Float](t *testing.T) {
	var squares [][2]int
	for k := range 15 * 15 {
		if x, y := k%15, k/15; x != 7 || y < 7 {
			squares = append(squares, [2]int{x, y})
		}
	}
	m, p := cells[F](t, squares...), shot(100, 0.03, at[F](3, 11), at[F](12, 12))
	p.Steps = 400
	want := solve(t, m, wave.Setup[F]{Degree: 2, Boundary: soft}, p).Traces[0]
	corrected := distance(want, solve(t, m, wave.Setup[F]{Boundary: soft}, p).Traces[0])
	coarse := distance(want, solve(t, m, wave.Setup[F]{Boundary: soft, Space: wave.Coarse}, p).Traces[0])
	t.Logf("against degree 2: corrected %.2e, coarse %.2e", corrected, coarse)
	assert.Less(t, corrected, coarse/2)
}

// One column of a grid is squeezed, so that its triangles are needles. The answer is
// as good as without them, unless float32 refuses to correct on them.
func slivers[F mesh.Float](t *testing.T) {
	grid := rectangle[float64](t, 1, 0.1, 20, 2)
	squeezed := motion[F](func(x, y float64) mesh.Point[F] {
		if math.Abs(x-0.3) < 0.01 {
			x = 0.25 + 0.05*byPrecision[F](1e-4, 1e-6)
		}
		return at[F](x, y)
	}).mesh(t, grid)
	for _, s := range []wave.Setup[F]{{}, {Integrator: timestep.CrankNicolson[F]{}}, {Corners: []wave.Corner[F]{{At: at[F](0.25, 0.05)}}, Radius: 0.05}} {
		if _, err := wave.NewModel(t.Context(), squeezed, s); err != nil && num.Single[F]() && s.Corners != nil {
			assert.ErrorContains(t, err, "use float64")
			continue
		}
		err := swing(t, squeezed, s, 1)
		t.Logf("error %.1e", err)
		assert.Less(t, err, 0.005)
	}
	info := build(t, squeezed, wave.Setup[F]{}).Info()
	assert.InDelta(t, 0.25, squeezed.Centroid(info.LimitingTriangle).X, 1e-4)
}

// A wave meets a wall of a heavy medium as it would a Dirichlet side. The little that it
// passes on must be right too. TestContrastAtACorner has the source on the heavy side.
func contrast[F mesh.Float](t *testing.T) {
	p := shot(2, 2, at[F](-0.3, 0.1), at[F](-0.1, -0.3))
	p.Steps = 250
	left, err := mesh.Rectangle(at[F](-0.5, -0.5), at[F](0, 0.5), 1, 2)
	require.NoError(t, err)
	want := solve(t, left, wave.Setup[F]{Size: 0.025, Boundary: kinds{"right": wave.Dirichlet}}, p)
	whole, err := mesh.Rectangle(at[F](-0.5, -0.5), at[F](0.5, 0.5), 2, 2)
	require.NoError(t, err)
	for _, ratio := range []F{1e4, 1e6} {
		s := wave.Setup[F]{Size: 0.025, Density: halves(0, 1, ratio), Corners: []wave.Corner[F]{{}}}
		if num.Single[F]() && ratio > 1e4 {
			refused(t, wave.Check(whole, s, p), wave.ErrInvalid, "use float64")
			_, err := wave.NewModel(t.Context(), whole, s)
			refused(t, err, wave.ErrInvalid, "use float64")
			continue
		}
		both := p
		both.Receivers = []mesh.Point[F]{p.Receivers[0], at[F](0.03, 0.02)}
		got := solve(t, whole, s, both).Traces
		s.Corners = nil // The solution is smooth, so plain elements do as well.
		difference, beyond := distance(want.Traces[0], got[0]), distance(solve(t, whole, s, both).Traces[1], got[1])
		t.Logf("density ratio %g: difference %.1e, and %.1e beyond the wall", ratio, difference, beyond)
		assert.Less(t, difference, 0.01)
		assert.Less(t, beyond, 0.02)
	}
}

// The room is scaled and moved a million units away. In float32 the coordinates there
// are 1/16 apart, so a small room is refused and a large one is not fully graded.
func mapCoordinates[F mesh.Float](t *testing.T) {
	room := readMesh[float64](t, "room.msh")
	attempt := func(scale, offset, size float64) (*wave.Result[F], error) {
		move := motion[F](func(x, y float64) mesh.Point[F] { return at[F](scale*x+offset, scale*y+offset) })
		model, err := wave.NewModel(t.Context(), move.mesh(t, room), wave.Setup[F]{Size: size * scale})
		if err != nil {
			return nil, err
		}
		p := shot(15*scale, 0.3/scale, move(1, 4), move(5, 1))
		p.Steps = 400
		return model.Run(t.Context(), p)
	}
	scale := byPrecision[F](1000, 1)
	want, err := attempt(scale, 0, 0.2)
	require.NoError(t, err)
	got, err := attempt(scale, 1e6, 0.2)
	require.NoError(t, err)
	difference := distance(want.Traces[0], got.Traces[0])
	t.Logf("scale %g: difference %.1e, warnings %q", scale, difference, got.Warnings)
	assert.Less(t, difference, byPrecision[F](0.01, 1e-8))
	assert.Equal(t, num.Single[F](), len(got.Warnings) > 0)
	if num.Single[F]() {
		_, err = attempt(10, 1e6, 0.2)
		refused(t, err, nvb.ErrResolution, "use float64")
	}
}
