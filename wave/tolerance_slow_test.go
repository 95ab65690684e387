//go:build slow

package wave_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/internal/testkit/testmesh"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave"
)

// The planner's constants were fitted with other seeds.
const sweepSeed = 2026

func TestToleranceOverRandomScenes(t *testing.T) {
	t.Run("anywhere", func(t *testing.T) { sweepScenes(t, false) })
	t.Run("at named points", func(t *testing.T) { sweepScenes(t, true) })
}

func sweepScenes(t *testing.T, namesPoints bool) {
	var shares []float64
	warned := 0
	for k := range 150 {
		r := rand.New(rand.NewPCG(sweepSeed, uint64(k)))
		var s scene
		switch k % 3 {
		case 0:
			s = drawBox(t, r, 24)
		case 1:
			s = drawWedge(t, r, 2.5)
		default:
			s = drawCylinder(t, r, 1.5)
		}
		s.namesPoints = namesPoints
		tolerance, scale, speed := between(r, 1e-4, 3e-2), between(r, 1e-3, 1e3), between(r, 1, 5000)
		place, player := testmesh.Placement{Turn: 2 * math.Pi * r.Float64(), Scale: scale, X: scale * r.Float64(), Y: -scale * r.Float64()}, play[float64]
		if tolerance >= 1e-3 && k%2 == 0 {
			player = play[float32]
		}
		o := player(t, s, tolerance, place, speed)
		t.Logf("%.2f of %.1e, expected %.2f; %s", o.worst/tolerance, tolerance, o.expected/tolerance, o.description)
		assert.LessOrEqual(t, o.worst, tolerance, o.description)
		for _, warning := range o.warnings { // A point may have fallen right beside a Dirichlet side.
			assert.False(t, namesPoints || s.boundary == nil || !strings.Contains(warning, "list them all in Points"), "%s: %s", o.description, warning)
			warned++
		}
		shares = append(shares, o.worst/tolerance)
	}
	slices.Sort(shares)
	at := func(quantile float64) float64 { return shares[int(quantile*float64(len(shares)-1))] }
	t.Logf("error over tolerance: least %.3f, tenth %.2f, median %.2f, ninth tenth %.2f, greatest %.2f", at(0), at(0.1), at(0.5), at(0.9), at(1))
	t.Logf("%d runs warned", warned)
	assert.Greater(t, at(0.5), 0.1)
	assert.Less(t, warned, len(shares)/10)
}

func TestToleranceOverRoughMedia(t *testing.T) {
	for k := range 16 {
		r := rand.New(rand.NewPCG(sweepSeed, uint64(k)))
		thickness, scatter := between(r, 0.04, 0.3), between(r, 0.02, 0.2)
		s := setup{Tolerance: between(r, 5e-3, 3e-2), Speed: wave.Property[float64]{"": strata[float64](r, thickness, scatter, 0.3)}}
		if k%2 == 1 {
			s.Density = wave.Property[float64]{"": strata[float64](r, thickness, scatter/2, 0.1)}
		}
		share, unknowns := roughError(t, s, 4, 8)
		t.Logf("%.2f of %.1e with %d unknowns; layers of %.2f scatter by %.2f, density too: %v", share, s.Tolerance, unknowns, thickness, scatter, k%2 == 1)
		assert.Less(t, share, 1.0)
	}
}

func TestLumpedStepIsStableForLong(t *testing.T) {
	prop.Check(t, staysStable[float32], staysStable[float64])
}

func staysStable[F mesh.Float](t *rapid.T) {
	var energy []float64
	drawLumped[F](t, 2).run(t, 100_000, wave.Problem[F]{Initial: noise[F], Observe: func(f *wave.Frame[F]) error {
		if f.Step%f.Steps == 0 {
			energy = append(energy, f.Energy())
		}
		return nil
	}})
	require.InEpsilon(t, energy[0], energy[1], byPrecision[F](0.01, 1e-9))
}
