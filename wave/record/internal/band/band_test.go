package band

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
)

func tone(length int, frequency float64) []float64 {
	series := make([]float64, length)
	for k := range series {
		series[k] = math.Cos(2 * math.Pi * frequency * float64(k))
	}
	return series
}

func TestInterpolationPassesTheBand(t *testing.T) {
	var w Weights
	worst := 0.0
	for frequency := 0.0; frequency < 0.4501; frequency += 0.0025 {
		series := tone(4*Reach, frequency)
		for x := 2.0 * Reach; x < 2*Reach+3; x += 0.125 {
			first := w.Set(x)
			worst = max(worst, math.Abs(w.Apply(series, first)-math.Cos(2*math.Pi*frequency*x)))
		}
	}
	assert.Less(t, worst, 1e-6)
}

func TestLowpassPassesAndStops(t *testing.T) {
	for _, ratio := range []float64{1.05, 3.7} {
		middle := Margin(ratio) + 5
		filter := NewLowpass(2*middle, ratio)
		for frequency := 0.0; frequency < 0.5; frequency += 0.002 {
			series := tone(2*middle, frequency)
			before := series[middle]
			filter.Apply(series)
			if frequency*ratio <= 0.4 {
				assert.InDelta(t, before, series[middle], 1e-6)
			} else if frequency*ratio >= 0.5 {
				assert.InDelta(t, 0, series[middle], 1e-6)
			}
		}
	}
}
