package accuracy_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/wave/internal/accuracy"
)

func drawEstimate(t *rapid.T) accuracy.Estimate {
	shape, e := accuracy.Shape{Width: rapid.Float64Range(0.03, 0.15).Draw(t, "width")}, accuracy.Estimate{Degree: rapid.IntRange(2, 4).Draw(t, "degree")}
	e.Slow, e.Fast = shape.Dispersion(e.Degree)
	e.Points = shape.PointError(e.Degree)
	return e
}

// The samples of a Ricker pulse of any frequency give the error of its closed spectrum.
func TestHearingARickerPulse(t *testing.T) {
	prop.Once(t, func(t *rapid.T) {
		e, frequency := drawEstimate(t), rapid.Float64Range(0.5, 1.5).Draw(t, "frequency")
		heard := accuracy.Hear(func(k int) float64 {
			phase := math.Pi * (frequency*float64(k)*0.02 - 1.5)
			return (1 - 2*phase*phase) * math.Exp(-phase*phase)
		}, 1000, 0.02, accuracy.Signal{Spreads: true})
		var shifted accuracy.Spectrum
		for _, line := range accuracy.Ricker() {
			shifted = append(shifted, accuracy.Line{Frequency: frequency * line.Frequency, Share: line.Share})
		}
		require.InEpsilon(t, e.Error(shifted, 3), e.Error(heard.Spectrum, 3), 0.05)
	})
}

func TestLongestStepJustMeetsTheTolerance(t *testing.T) {
	prop.Once(t, func(t *rapid.T) {
		e := drawEstimate(t)
		tolerance := 1.5 * e.Error(accuracy.Ricker(), 3)
		e.Step = e.LongestStep(accuracy.Ricker(), 3, tolerance, 1)
		require.LessOrEqual(t, e.Error(accuracy.Ricker(), 3), tolerance)
		e.Step *= 1.01
		require.Greater(t, e.Error(accuracy.Ricker(), 3), tolerance)
	})
}
