//go:build slow

package wave_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/swell/swell/timestep"
)

// With so few nodes per wavelength, the estimate is good to a factor of two.
func TestDispersionAtHighDegrees(t *testing.T) {
	actual, warned := stripDispersion(t, setup{Degree: 3}, 0.25, 20, 0)
	assert.InDelta(t, 0, math.Log2(warned/actual), 1, "degree 3")
	actual, warned = stripDispersion(t, setup{Degree: 4, Integrator: timestep.Leapfrog[float64]{}}, 0.35, 60, 0)
	assert.InDelta(t, 0, math.Log2(warned/actual), 1, "degree 4")
}
