package wave

import (
	"math"
	"slices"

	"github.com/swell/swell/internal/base/num"
)

// A Signal is a function of time.
type Signal func(t float64) float64

// Ricker returns the Ricker wavelet of a peak frequency f: (1 − 2a) e^(−a) with
// a = (π f (t − 1.5/f))². It peaks at 1.5/f and is over at 3/f. A frequency that
// is not positive gives NaN, which a run reports.
func Ricker(frequency float64) Signal {
	if !num.Positive(frequency) {
		frequency = math.NaN()
	}
	return func(t float64) float64 {
		phase := math.Pi * (frequency*t - 1.5)
		return (1 - 2*phase*phase) * math.Exp(-phase*phase)
	}
}

// Sampled returns the signal with the given values at the times 0, interval, and
// so on. Between them it is cubic with a continuous slope, and outside them zero.
func Sampled(interval float64, samples []float64) (Signal, error) {
	if !num.Positive(interval) || len(samples) < 2 {
		return nil, invalid("%d samples at an interval of %v; a signal needs two or more, at a positive interval", len(samples), interval)
	}
	if k := num.FirstNonFinite(samples); k >= 0 {
		return nil, invalid("sample %d is %v", k, samples[k])
	}
	last := len(samples) - 1
	y := slices.Concat([]float64{2*samples[0] - samples[1]}, samples, []float64{2*samples[last] - samples[last-1]})
	return func(t float64) float64 {
		x := t / interval
		if !(x >= 0 && x <= float64(last)*(1+1e-12)) {
			return 0
		}
		k := min(int(x), last-1)
		s, before, from, to, after := x-float64(k), y[k], y[k+1], y[k+2], y[k+3]
		return from + s/2*(to-before+s*(2*before-5*from+4*to-after+s*(3*(from-to)+after-before)))
	}, nil
}
