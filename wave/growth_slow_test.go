//go:build slow

package wave_test

import (
	"testing"

	"github.com/swell/swell/wave"
)

func TestSinglePrecisionDoesNotGrowInLongRuns(t *testing.T) {
	forEachScheme(t, func(t *testing.T, c ringing) {
		t.Parallel()
		if c.steps = 8000; c.space == wave.Fine && c.degree > 1 && c.integrator != crankNicolson {
			c.steps = 1000 // these steps are dear
		}
		requireNoGrowth(t, c, 1e-2)
	})
}
