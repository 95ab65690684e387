//go:build slow

package wave_test

import (
	"maps"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/internal/testkit/testmesh"
	"github.com/swell/swell/mesh"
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
