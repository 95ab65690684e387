package wave_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/swell/swell/internal/testkit/exact"
	"github.com/swell/swell/internal/testkit/testmesh"
	"github.com/swell/swell/wave"
)

var allSoft = kinds{wave.Elsewhere: wave.Dirichlet}

func TestPointsSpareTheMeshElsewhere(t *testing.T) {
	t.Parallel()
	m, source, receiver := testmesh.Box[float64](t, 6, 6, 1, rand.New(rand.NewPCG(1, 1))), point{X: 3, Y: 3}, point{X: 3.9, Y: 3.4}
	s := setup{Tolerance: 0.01, Frequency: 1, Duration: 4, Boundary: allSoft}
	anywhere := build(t, m, s)
	s.Points = []point{source, receiver}
	model := build(t, m, s)
	assert.Less(t, model.Info().Unknowns, anywhere.Info().Unknowns)

	result := run(t, model, shot(4, 1, source, receiver))
	assert.Less(t, exact.Error(result.Traces[0], exact.Free(exact.Point(source), exact.Point(receiver)).Trace(result.Times)), 0.01)
	assert.Empty(t, result.Warnings)
	assert.Contains(t, strings.Join(run(t, model, shot(4, 1, source, point{X: 3, Y: 0.1})).Warnings, ""), "list them all in Points")
}

// The waves are faint beside a Dirichlet side, and still more so at its corner. Points there
// meet the tolerance if they are named, and get a warning otherwise.
func TestPointsWhereTheWavesAreFaint(t *testing.T) {
	t.Parallel()
	const opening, tolerance = 1.5 * math.Pi, 0.01
	s := scene{mesh: testmesh.PolarMesh[float64](t, testmesh.Polar{Outer: 2.6, Opening: opening, Size: 0.5, Order: 4}), boundary: allSoft, end: 3.6}
	s.response = func(p exact.Point) exact.Response { return exact.Wedge(opening, s.source, p, -1, s.end) }
	for _, points := range [][]exact.Point{{{X: 0.3, Y: 0.7}, {X: -0.002, Y: 0.002}}, {{X: 0.5, Y: 0.02}, {X: 1.3, Y: 0.02}}} {
		s.source, s.receivers = points[0], points[1:]
		s.namesPoints, s.countsShadow = true, true
		o := play[float64](t, s, tolerance, unmoved, 1)
		assert.Less(t, o.worst, tolerance, o.description)
		assert.Empty(t, o.warnings, o.description)
		s.namesPoints = false
		assert.Contains(t, strings.Join(play[float64](t, s, tolerance, unmoved, 1).warnings, ""), "list them all in Points")
	}
}
