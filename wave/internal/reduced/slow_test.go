//go:build slow

package reduced

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestEstimateHoldsOverBandsAndTolerances(t *testing.T) {
	r := newRoom(t, 8)
	for _, top := range []float64{2, 3.7, 5.5} {
		for name, f := range map[string]family{
			"damped": r.damped(top, 0.15), "ringing": r.damped(top, 0.002), "lined": r.lined(top),
			"open": r.open(top), "materials": r.materials(top),
		} {
			candidates := f.grid(200, 1)
			if f.directions != nil {
				candidates = f.grid(12, 12)
			}
			for _, tolerance := range []float64{0.03, 1e-3, 1e-6} {
				m, _, err := Greedy(t.Context(), f.system, candidates, Settings{Tolerance: tolerance, Directions: f.directions})
				require.NoError(t, err)
				worst := worstUnseen(t, f, m, 50)
				t.Logf("%s up to %g at %g: size %d, error/tolerance %.1e", name, top, tolerance, m.Size(), worst/tolerance)
				assert.Less(t, worst, tolerance)
			}
		}
	}
}
