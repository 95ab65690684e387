package wave_test

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/timestep"
	"github.com/swell/swell/wave"
)

var dispersionWarning = regexp.MustCompile(`dispersion makes an error of about (\d+) %`)

// warnedDispersion returns the error that a result warns of, or 0.
func warnedDispersion[F mesh.Float](r *wave.Result[F]) float64 {
	match := dispersionWarning.FindStringSubmatch(strings.Join(r.Warnings, "\n"))
	if match == nil {
		return 0
	}
	percent, _ := strconv.Atoi(match[1])
	return float64(percent) / 100
}

// guideTrace is the trace of a Ricker source of frequency 1 at the closed end of a guide.
func guideTrace(width, distance float64) func(float64) float64 {
	return func(t float64) float64 {
		s := t - 1.5 - distance
		return s * math.Exp(-math.Pi*math.Pi*s*s) / width
	}
}

func TestDispersionInALongGuide(t *testing.T) {
	t.Parallel()
	prop.Both(t, longGuide[float32], longGuide[float64])
}

func longGuide[F mesh.Float](t *testing.T) {
	model := build(t, readMesh[F](t, "inputs/guide.msh"), wave.Setup[F]{Size: 0.06})
	r := run(t, model, shot(34, 1, at[F](0, 0.1), at[F](2, 0.1), at[F](30, 0.1), at[F](39, 0.1)))
	require.Len(t, r.Warnings, 1)
	assert.Contains(t, r.Warnings[0], "at receiver 2")
	assert.InEpsilon(t, traceError(r, 1, guideTrace(0.2, 30)), warnedDispersion(r), 0.1)

	// The length of the run does not matter to a receiver that the wave passes early.
	r = run(t, model, shot(34, 1, at[F](0, 0.1), at[F](2, 0.1), at[F](39, 0.1)))
	assert.Less(t, traceError(r, 0, guideTrace(0.2, 2)), 0.05)
	assert.Empty(t, r.Warnings)

	assert.Greater(t, warnedDispersion(run(t, model, shot(34, 1, at[F](0, 0.1)))), 0.3, "without receivers")
	assert.Greater(t, warnedDispersion(run(t, model, shot(31.6, 1, at[F](0, 0.1), at[F](30, 0.1)))), 0.3, "half a pulse")
}

// A disguised integrator hides its type.
type disguised struct{ timestep.Integrator[float64] }

// stripDispersion sends a pulse down a strip of cells, and returns its error and the one
// that the run warns of. Zero steps per period mean the default.
func stripDispersion(t *testing.T, s setup, cell, travel, stepsPerPeriod float64) (actual, warned float64) {
	t.Helper()
	cells, width := int((travel+2)/cell), cell/2
	p := shot(travel+3, 1, point{}, point{X: travel})
	p.Steps = int(p.End * stepsPerPeriod)
	r := solve(t, rectangle[float64](t, float64(cells)*cell, width, cells, 1), s, p)
	return traceError(r, 0, guideTrace(width, travel)), warnedDispersion(r)
}

func TestDispersionOfEveryScheme(t *testing.T) {
	t.Parallel()
	for _, integrator := range append(integrators[float64](), disguised{timestep.Blended[float64]{}}) {
		actual, warned := stripDispersion(t, setup{Integrator: integrator}, 0.04, 18, 120)
		assert.InEpsilon(t, actual, warned, 0.3, "%T", integrator)
	}
	actual, warned := stripDispersion(t, setup{Degree: 2, Integrator: timestep.Leapfrog[float64]{}}, 0.125, 20, 120)
	assert.InEpsilon(t, actual, warned, 0.3, "degree 2")
}

// In a line of receivers, the run always ends just as the pulse reaches one of them.
func TestArrivingPulseDoesNotWarnOfDispersion(t *testing.T) {
	t.Parallel()
	model := build(t, rectangle[float64](t, 8, 0.04, 200, 1), setup{})
	p := shot(7, 1, point{})
	for x := 4.0; x < 7; x += 0.05 {
		p.Receivers = append(p.Receivers, point{X: x})
	}
	r := run(t, model, p)
	assert.Less(t, traceError(r, 0, guideTrace(0.04, 4)), 0.02)
	assert.Empty(t, r.Warnings)
}

func TestDispersionOfInitialValues(t *testing.T) {
	t.Parallel()
	exact := func(t float64) float64 { return math.Exp(-100 * (t - 5) * (t - 5)) }
	for cells, warns := range map[int]bool{300: true, 1200: false} {
		r := solve(t, rectangle[float64](t, 7, 7/float64(cells), cells, 1),
			setup{Integrator: timestep.Lumped[float64]{}}, pulse(6, 1, point{X: 5.5}))
		if miss := traceError(r, 0, exact); warns {
			assert.InDelta(t, 0, math.Log2(warnedDispersion(r)/miss), 1, "within a factor of two, as the direction is not known")
		} else {
			assert.Less(t, miss, 0.02)
			assert.Empty(t, r.Warnings)
		}
	}
}

// A tone that leaves by an absorbing side stays accurate however long it lasts.
func TestLongToneDoesNotWarnOfDispersion(t *testing.T) {
	t.Parallel()
	tone := func(t float64) float64 { return math.Sin(2*math.Pi*t) * (1 - math.Exp(-max(t, 0)*t)) }
	r := solve(t, rectangle[float64](t, 2, 0.04, 50, 1), setup{Boundary: kinds{"left": wave.Dirichlet, "right": wave.Absorbing}}, problem{
		End: 300, Receivers: []point{{X: 1}}, Boundary: map[string]data{"left": wave.Separable(wave.Constant(1.0), tone)},
	})
	assert.Less(t, traceError(r, 0, func(t float64) float64 { return tone(t - 1) }), 0.01)
	assert.Empty(t, r.Warnings)
}
