//go:build slow

package elastic

import (
	"math"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/internal/testkit/exact"
	"github.com/swell/swell/internal/testkit/testmesh"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave"
	"github.com/swell/swell/wave/internal/front"
)

// notchError moves a sector of radius 0.6 with a Ricker pulse times Williams's field, by its traction on
// the arc and by a body force. It returns the error near the tip, with rings or without.
func notchError[F mesh.Float](t *testing.T, opening, size float64, rings bool) (float64, wave.Info[F]) {
	m := testmesh.PolarMesh[F](t, testmesh.Polar{Outer: 0.6, Opening: opening, Size: size, Order: 4})
	s, notch := setupOf[F](rock, 0.001, 3.5), rock.Williams(opening, true)
	field := func(p mesh.Point[F]) ([2]float64, [2][2]float64) {
		return notch.At(exact.Point{X: float64(p.X), Y: float64(p.Y)}.Polar())
	}
	pulse := wave.Ricker(1)
	inertia := func(t float64) float64 {
		a := math.Pi * math.Pi * (t - 1.5) * (t - 1.5)
		return rock.Density * math.Pi * math.Pi * (-6 + 24*a - 8*a*a) * math.Exp(-a)
	}
	p := Problem[F]{End: s.Duration, Receivers: []mesh.Point[F]{{X: 0.3, Y: 0.1}}}
	var traction [2]wave.Data[F]
	for c := range 2 {
		p.Force[c] = wave.Separable(func(p mesh.Point[F]) F { w, _ := field(p); return F(w[c]) }, inertia)
		traction[c] = wave.Separable(func(p mesh.Point[F]) F {
			_, gradient := field(p)
			stress := rock.Stress(gradient)[c]
			return (F(stress[0])*p.X + F(stress[1])*p.Y) / 0.6
		}, pulse)
	}
	p.Boundary, s.Degree = map[string][2]wave.Data[F]{"outer": traction}, 4

	planned, err := planSetup(t.Context(), s, m)
	require.NoError(t, err)
	layout, err := front.LayOut(t.Context(), m, planned, s.goal())
	require.NoError(t, err)
	require.InDelta(t, real(notch.Exponent), layout.Corners[0].Exponent, 1e-4)
	if !rings {
		layout.Mesh, layout.Whole.Mesh = m, m
	}
	model, err := modelOn(t.Context(), m, s, planned, layout, time.Now())
	require.NoError(t, err)
	result, err := model.Run(t.Context(), p)
	require.NoError(t, err)
	var want [2][]float64
	w, _ := field(p.Receivers[0])
	for _, time := range result.Times {
		want = [2][]float64{append(want[0], pulse(time)*w[0]), append(want[1], pulse(time)*w[1])}
	}
	return distance(result.Traces[0], want), model.Info()
}

func TestRingsAtNotches(t *testing.T) {
	t.Run("crack", func(t *testing.T) { testRings[float32](t, 2*math.Pi) })
	t.Run("corner", func(t *testing.T) { testRings[float64](t, 1.5*math.Pi) })
}

func testRings[F mesh.Float](t *testing.T, opening float64) {
	with, graded := notchError[F](t, opening, 0.14, true)
	without, plain := notchError[F](t, opening, 0.14, false)
	finer, _ := notchError[F](t, opening, 0.07, false)
	t.Logf("error %.2g with rings, %.2g without and %.2g at half the size; steps %.3g and %.3g", with, without, finer, graded.Step, plain.Step)
	assert.Less(t, with, 0.001)
	assert.Greater(t, finer, max(0.001, without/2.5))
	assert.Greater(t, graded.Step, 0.75*plain.Step)
}
