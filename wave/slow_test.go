//go:build slow

package wave_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/timestep"
)

func TestFineWedgeAnywhere(t *testing.T) {
	forWedges(t, func(t *testing.T, w wedge) { prop.Both(t, wedgeAnywhere[float32](w, 1), wedgeAnywhere[float64](w, 1)) })
}

// The corrected space keeps its rate where an error of order H^½ with a small
// constant, such as that of nodal initial values, would show.
func TestSlitRateOnNarrowMeshes(t *testing.T) {
	h1, l2 := converge(t, "slit tip", mesh.Slit[float64](), setup{Size: 0.0125, Radius: 0.25, Boundary: soft}, standing(singular(0.5), 0, ""))
	assert.InDelta(t, 1, h1, 0.03)
	assert.InDelta(t, 2, l2, 0.05)
}

// Leapfrog's step on a graded mesh is tiny, and the more so the higher the degree.
// Each run is as long as 20,000 steps on the narrower mesh.
func TestLeapfrogOnGradedMeshes(t *testing.T) {
	for degree := 2; degree <= 4; degree++ {
		s := setup{Size: 0.2, Degree: degree, Radius: 0.5, Boundary: soft, Integrator: timestep.Leapfrog[float64]{}}
		end := 20_000 * build(t, mesh.LShape[float64](), s).Info().Step
		s.Size *= 2
		h1, _ := converge(t, fmt.Sprintf("degree %d until %.1e", degree, end), mesh.LShape[float64](), s, linearInTime(singular(2.0/3), 0, end))
		assert.Greater(t, h1, float64(degree)-0.25)
	}
}

func TestTooFewStepsInFloat64(t *testing.T) { tooFewSteps[float64](t) }

func TestWedgeInFloat64(t *testing.T) {
	forWedges(t, func(t *testing.T, w wedge) { wedgeError[float64](t, w, 1, asGiven) })
}
