package wave_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/wave"
)

func TestRicker(t *testing.T) {
	t.Parallel()
	ricker := wave.Ricker(3)
	assert.InDelta(t, 1, ricker(0.5), 1e-15)
	assert.InDelta(t, 0, ricker(0.5+1/(3*math.Pi*math.Sqrt2)), 1e-15)
	assert.InDelta(t, -2*math.Exp(-1.5), ricker(0.5-math.Sqrt(1.5)/(3*math.Pi)), 1e-15)
	assert.InDelta(t, 0, ricker(0), 1e-8)
	assert.True(t, math.IsNaN(wave.Ricker(0)(1)))
}

func TestSampled(t *testing.T) {
	t.Parallel()
	samples := make([]float64, 31)
	for k := range samples {
		samples[k] = math.Sin(0.1 * float64(k))
	}
	signal, err := wave.Sampled(0.1, samples)
	require.NoError(t, err)
	for k, sample := range samples {
		assert.InDelta(t, sample, signal(0.1*float64(k)), 1e-15)
	}
	clear(samples)
	for x := 0.1; x < 2.9; x += 0.013 {
		assert.InDelta(t, math.Sin(x), signal(x), 2e-5)
	}
	assert.Zero(t, signal(-0.01))
	assert.Zero(t, signal(3.01))

	_, err = wave.Sampled(0, samples)
	refused(t, err, wave.ErrInvalid, "positive interval")
	_, err = wave.Sampled(1, samples[:1])
	refused(t, err, wave.ErrInvalid, "two or more")
	_, err = wave.Sampled(1, []float64{0, math.NaN()})
	refused(t, err, wave.ErrInvalid, "sample 1 is NaN")
}
