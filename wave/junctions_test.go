package wave_test

import (
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/swell/swell/internal/testkit/exact"
	"github.com/swell/swell/wave"
)

// Only the mean of its end's values travels down a narrow duct, so a piston of a quarter
// of the end sends a quarter of its signal.
func TestAPistonHasItsTrueWidth(t *testing.T) {
	t.Parallel()
	const tolerance, width = 2e-3, 0.1
	m := reshaped(t, rectangle[float64](t, 3, width, 15, 4), nil, func(p point) bool { return p.X == 0 && p.Y < width/4 })
	s := setup{Tolerance: tolerance, Frequency: 1, Duration: 4.5, Boundary: kinds{"left": wave.Dirichlet, "right": wave.Absorbing}}
	signal := wave.Ricker(1)
	result := solve(t, m, s, problem{
		End: 4.5, Receivers: []point{{X: 1.5, Y: 0.03}}, Boundary: map[string]data{"door": wave.Separable(wave.Constant(1.0), signal)},
	})
	assert.Less(t, traceError(result, 0, func(time float64) float64 { return signal(time-1.5) / 4 }), tolerance)
}

// A rigid floor goes on outside between open sides that lean away from it, up to a limit.
func TestOpenSidesThatLeanAwayFromAFloor(t *testing.T) {
	t.Parallel()
	const tolerance = 3e-3
	s := scene{
		boundary: kinds{wave.Elsewhere: wave.Open, "bottom": wave.Neumann}, end: 6,
		source: exact.Point{X: 0.3, Y: 0.6}, receivers: []exact.Point{{X: -1.4, Y: 0.1}, {X: 1.4, Y: 0.9}},
	}
	s.response = mirrored(s.source, 0, 0, 1)
	for _, degrees := range []float64{60, 40, 25} {
		lean := 1 / math.Tan(degrees*math.Pi/180)
		s.mesh = reshaped(t, rectangle[float64](t, 2, 1.5, 6, 3), func(p point) point { return point{X: (p.X - 1) * (1.5 + lean*p.Y), Y: p.Y} }, nil)
		o := play[float32](t, s, tolerance, unmoved, 1)
		if degrees < 30 {
			assert.Contains(t, strings.Join(o.warnings, ""), "does not go on outside")
			continue
		}
		assert.Less(t, o.worst, tolerance, o.description)
		assert.Empty(t, o.warnings)
	}
}

func TestAReceiverWhereAnAbsorbingWallMeetsAnOpenSideWarns(t *testing.T) {
	t.Parallel()
	m := rectangle[float64](t, 2, 2, 3, 3)
	s := setup{Tolerance: 0.03, Frequency: 1, Duration: 4, Boundary: allOpen, Impedance: map[string]float64{"bottom": 3}}
	model, source := build(t, m, s), point{X: 0.9, Y: 1.1}
	assert.Empty(t, run(t, model, shot(4, 1, source, point{X: 1.5, Y: 0.2})).Warnings)
	assert.Contains(t, strings.Join(run(t, model, shot(4, 1, source, point{X: 1.9, Y: 0.1})).Warnings, ""), "meets one that absorbs")
}
