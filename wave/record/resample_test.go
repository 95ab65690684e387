package record

import (
	"context"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/mesh"
)

func gatherOf[F mesh.Float](interval, duration float64, signals ...func(float64) float64) Gather[F] {
	g := Gather[F]{Interval: interval, Stations: make([]Station[F], len(signals))}
	for _, signal := range signals {
		g.Traces = append(g.Traces, num.Convert[F](sample(signal, interval, duration)))
	}
	return g
}

func TestResamplingKeepsCutWaves(t *testing.T) {
	prop.Both(t, keepsCutWaves[float32], keepsCutWaves[float64])
}

func keepsCutWaves[F mesh.Float](t *testing.T) {
	const duration = 6
	// Both ends cut pulses at every phase. Half of the traces have more echoes than fit between them.
	var signals []func(float64) float64
	for i := range 36 {
		shift := float64(i/2)/9 - 1
		signals = append(signals, func(t float64) float64 {
			sum := ricker(t+1.5+shift) + ricker(t-1.5) - ricker(t-duration+1.5+shift)
			for echo := range i % 2 * 16 {
				k := float64(echo)
				sum += math.Sin(k*k+shift) * ricker(t+2.5-0.5*k+0.3*math.Cos(7*k*shift))
			}
			return sum
		})
	}
	// In these the first arrival has only begun when the record ends.
	for i := range 12 {
		signals = append(signals, func(t float64) float64 { return ricker(t - duration + 0.12*float64(i)) })
	}
	for _, step := range []float64{1.0 / 30, 1.0 / 100} {
		g := gatherOf[F](step, duration, signals...)
		for _, interval := range []float64{0.1, 0.0731, 0.04, step, 0.0075} {
			got, lost, err := g.Resample(t.Context(), interval)
			require.NoError(t, err)
			assert.Equal(t, interval, got.Interval)
			worst := 0.0
			for i, signal := range signals {
				want := sample(signal, interval, duration)
				require.Len(t, got.Traces[i], len(want))
				for k, v := range want {
					worst = max(worst, math.Abs(float64(got.Traces[i][k])-v))
				}
			}
			t.Logf("step %.3g, interval %.3g: error %.2g, lost %.2g", step, interval, worst, lost)
			assert.Less(t, worst, 5e-5, "step %g, interval %g", step, interval)
			assert.Less(t, lost, 2e-5, "step %g, interval %g", step, interval)
		}
	}
}

func TestResamplingRemovesWhatWouldAlias(t *testing.T) {
	low := func(t float64) float64 { return math.Sin(2 * math.Pi * t) }
	for _, high := range []float64{5.2, 9, 31} {
		both := func(t float64) float64 { return low(t) + 0.1*math.Cos(2*math.Pi*high*t) }
		got, lost, err := gatherOf[float64](0.01, 10, both).Resample(t.Context(), 0.1)
		require.NoError(t, err)
		assert.InDeltaSlice(t, sample(low, 0.1, 10), got.Traces[0], 1e-3)
		assert.InEpsilon(t, 0.1/math.Sqrt(1.01), lost, 0.01)
	}
}

func TestLoss(t *testing.T) {
	lost := func(g Gather[float64], interval float64) float64 {
		_, lost, err := g.Resample(t.Context(), interval)
		require.NoError(t, err)
		return lost
	}
	pulse := func(t float64) float64 { return ricker(t - 9) }
	assert.InDelta(t, 1, lost(gatherOf[float64](0.02, 21, pulse), 7), 0.01, "a pulse between two samples")
	noise := func(size float64) func(float64) float64 {
		return func(t float64) float64 { return size * math.Sin(100*t) }
	}
	assert.Less(t, lost(gatherOf[float64](0.02, 21, pulse, noise(1e-12), noise(0)), 0.1), 1e-5)
	assert.Zero(t, lost(gatherOf[float64](0.02, 21, noise(0)), 0.1))
	g := gatherOf[float64](0.02, 21, pulse, noise(2e-3))
	assert.Greater(t, lost(g, 0.1), 0.99)
	g.Stations, g.Vector = g.Stations[:1], true
	assert.Less(t, lost(g, 0.1), 0.02, "the components of a station count together")
}

func TestLossOfARickerPulse(t *testing.T) {
	// The pulse has the share erfc(√x) + (1 + 2x/3) √(4x/π) e⁻ˣ of its energy above f, where x = 2f².
	above := func(f float64) float64 {
		x := 2 * f * f
		return math.Sqrt(math.Erfc(math.Sqrt(x)) + (1+2*x/3)*math.Sqrt(4*x/math.Pi)*math.Exp(-x))
	}
	const filterError = 1e-6
	for _, duration := range []float64{3, 5, 20} {
		for _, interval := range []float64{0.125, 0.15, 0.2, 0.25} {
			_, lost, err := gatherOf[float64](0.02, duration, ricker).Resample(t.Context(), interval)
			require.NoError(t, err)
			assert.Greater(t, lost+filterError, above(0.5/interval)/2, "duration %g, interval %g", duration, interval)
			assert.Less(t, lost, above(0.4/interval), "duration %g, interval %g", duration, interval)
		}
	}
}

func TestResamplingShortAndSimpleTraces(t *testing.T) {
	line := func(t float64) float64 { return 1e200 * (1 + t) }
	got, _, err := gatherOf[float64](0.01, 0.3, line).Resample(t.Context(), 0.1)
	require.NoError(t, err)
	assert.InEpsilonSlice(t, []float64{1e200, 1.1e200, 1.2e200, 1.3e200}, got.Traces[0], 1e-3)
	got, _, err = gatherOf[float64](1, 1, func(float64) float64 { return 3 }).Resample(t.Context(), 0.4)
	require.NoError(t, err)
	assert.InEpsilonSlice(t, []float64{3, 3, 3}, got.Traces[0], 1e-5)
}

func TestResamplingRefuses(t *testing.T) {
	g := gatherOf[float64](0.1, 3, ricker, ricker)
	for _, interval := range []float64{0, -1, math.NaN(), math.Inf(1), 3.1, 1e-12} {
		_, _, err := g.Resample(t.Context(), interval)
		assert.ErrorIs(t, err, ErrInvalid, interval)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, _, err := g.Resample(ctx, 0.2)
	assert.ErrorIs(t, err, context.Canceled)
	g.Traces[1][5] = math.NaN()
	_, _, err = g.Resample(t.Context(), 0.2)
	assert.ErrorContains(t, err, "trace 2 is NaN at the time 0.5")
}
