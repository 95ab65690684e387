//go:build slow

package wave_test

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/internal/simd"
	"github.com/swell/swell/internal/testkit/exact"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/internal/testkit/testmesh"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/nvb"
	"github.com/swell/swell/wave"
)

func TestOpenScenesAtTightTolerances(t *testing.T) {
	for _, tolerance := range []float64{1e-2, 1e-3, 1e-4} {
		for _, s := range openScenes(t) {
			o := play[float64](t, s, tolerance, unmoved, 1)
			t.Logf("%.2f of %g; %s", o.worst/tolerance, tolerance, o.description)
			assert.Less(t, o.worst, tolerance, o.description)
		}
	}
}

// The layer's own echo is the difference from a domain too large to echo, with the same triangles
// and steps. The source is a wavelength from the bottom, and so is a receiver at the far end.
func TestEchoOfTheLayer(t *testing.T) {
	const width, height, margin, end = 12, 4, 8, 16
	large := rectangle[float64](t, width+2*margin, height+2*margin, width+2*margin, height+2*margin)
	large = testmesh.Placed[float64](t, large, testmesh.Placement{Scale: 1, X: -margin, Y: -margin})
	p := shot(end, 1, point{X: 1, Y: 1}, point{X: 11.5, Y: 1}, point{X: 11.5, Y: 0.1}, point{X: 6.2, Y: 3.5}, point{X: 0.3, Y: 0.2})
	for _, tolerance := range []float64{1e-2, 1e-3, 1e-4} {
		s := setup{Tolerance: tolerance, Frequency: 1, Duration: end, Degree: 4, Boundary: allOpen}
		model := build(t, rectangle[float64](t, width, height, width, height), s)
		p.Steps = 0
		got := run(t, model, p)
		_, size := model.Info().Mesh.Fine().DiameterRange()
		p.Steps = len(got.Times) - 1
		for k, want := range solve(t, large, setup{Space: wave.Lumped, Size: size}, p).Traces {
			echo := distance(want, got.Traces[k])
			t.Logf("tolerance %g, receiver at %v: %.2f of it", tolerance, p.Receivers[k], echo/tolerance)
			assert.Less(t, echo, tolerance/3)
		}
	}
}

func TestOpenSidesStayQuietForAMillionSteps(t *testing.T) {
	prop.Both(t, staysQuiet[float32], staysQuiet[float64])
}

func staysQuiet[F mesh.Float](t *testing.T) {
	shapes := openShapes(t)
	for _, name := range slices.Sorted(maps.Keys(shapes)) {
		t.Run(name, func(t *testing.T) {
			tenths := afterPulse[F](t, shapes[name], 0.03, 1_000_000)
			t.Logf("%.0e", tenths)
			require.LessOrEqual(t, tenths[9], tenths[0])
			require.Less(t, tenths[9], 2*slices.Max(tenths[1:5])+1e-12)
		})
	}
}

// Each side of a random convex polygon is open or a wall of some kind.
func TestRandomOutlinesStayQuiet(t *testing.T) {
	for k := range 24 {
		r := rand.New(rand.NewPCG(sweepSeed, uint64(k)))
		sides := 3 + r.IntN([]int{4, 24}[k%2])
		vertices, triangles := []point{{}}, [][3]int32{}
		groups := []mesh.Group{{Name: "rigid", Dim: 1}, {Name: "soft", Dim: 1}, {Name: "ground", Dim: 1}}
		for i := range int32(sides) {
			sin, cos := math.Sincos(2 * math.Pi * (float64(i) + 0.4*r.Float64()) / float64(sides))
			vertices, triangles = append(vertices, point{X: 1.6 * cos, Y: 1.2 * sin}), append(triangles, [3]int32{0, i + 1, (i+1)%int32(sides) + 1})
			if kind := r.IntN(2 + sides); i > 0 && kind < len(groups) {
				groups[kind].Edges = append(groups[kind].Edges, [2]int32(triangles[i][1:]))
			}
		}
		m, err := mesh.New(vertices, triangles, groups...)
		require.NoError(t, err)
		m, err = nvb.Divide(t.Context(), m, func(int32) int { return 1 + 8/sides }, nvb.Limits{})
		require.NoError(t, err)
		tenths := afterPulse[float32](t, openShape{m, func(s *openSetup) {
			s.boundary["rigid"], s.boundary["soft"], s.impedance = wave.Neumann, wave.Dirichlet, map[string]float64{"ground": 2}
		}, point{X: 0.1, Y: 0.05}}, 0.03, 10_000)
		assert.LessOrEqual(t, tenths[9], 1.5*slices.Max(tenths[:5]), "outline %d, of %d sides: %.0e", k, sides, tenths)
	}
}

// To sound in water, the air above it is a soft side but for a quarter of a per cent.
func TestAirOverWaterRunsIntoOpenSides(t *testing.T) {
	m := rectangle[float32](t, 6, 3, 6, 3)
	layers := func(water, air float32) wave.Property[float32] {
		return wave.Property[float32]{wave.Elsewhere: func(p mesh.Point[float32]) float32 {
			return map[bool]float32{true: air, false: water}[p.Y > 2]
		}}
	}
	s := wave.Setup[float32]{
		Tolerance: 0.01, Frequency: 1, Duration: 9, Physics: wave.Sound, Boundary: allOpen, Speed: layers(1, 0.23), Density: layers(1000, 1.2),
	}
	source, receiver := exact.Point{X: 1, Y: 1.2}, exact.Point{X: 5.5, Y: 0.7}
	result := solve(t, m, s, shot(9, 1, at[float32](source.X, source.Y), at[float32](receiver.X, receiver.Y)))
	want := mirrored(source, 2, 0, -1)(receiver).Trace(result.Times)
	simd.Scale(want, 1000, want)
	t.Logf("error %.1e", exact.Error(result.Traces[0], want))
	assert.Less(t, exact.Error(result.Traces[0], want), 0.01)
	assert.Empty(t, result.Warnings)
}
