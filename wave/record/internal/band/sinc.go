// Package band interpolates, filters and continues series of evenly spaced samples.
package band

import (
	"math"

	"github.com/swell/swell/internal/simd"
)

// Reach is the number of samples on each side of a point that its interpolation uses.
const Reach = 48

const steepness = 15

var windowPeak = math.Exp(steepness) - 1

// window tapers the sinc function to zero at ±Reach. It is the exponential of a semicircle, which
// is nearly Kaiser's window. With it the response is within 10⁻⁶ of 1 and of 0 outside a
// transition that is a fifth of the Nyquist frequency wide.
func window(x float64) float64 {
	x /= Reach
	return (math.Exp(steepness*math.Sqrt(max(0, 1-x*x))) - 1) / windowPeak
}

// Weights are those of the samples from Reach − 1 before a point to Reach after it.
type Weights [2 * Reach]float64

// Set makes w interpolate at the position x, and returns the index of the first sample that it
// applies to. The interpolant passes through the samples, and is accurate up to 0.9 of the
// Nyquist frequency.
func (w *Weights) Set(x float64) (first int) {
	below := math.Floor(x)
	fraction := x - below
	// The sine has the same size at all samples. It is most accurate from the nearer one.
	sine := math.Sin(math.Pi*min(fraction, 1-fraction)) / math.Pi
	for k := range w {
		distance := fraction + float64(Reach-1-k)
		switch {
		case distance == 0:
			w[k] = 1
		case (Reach-1-k)%2 == 0:
			w[k] = sine / distance * window(distance)
		default:
			w[k] = -sine / distance * window(distance)
		}
	}
	return int(below) - (Reach - 1)
}

// Apply returns the weighted sum of the samples from first on. Those outside the series are zero.
func (w *Weights) Apply(samples []float64, first int) float64 {
	lo, hi := max(0, -first), min(len(w), len(samples)-first)
	if lo >= hi {
		return 0
	}
	return simd.Dot(w[lo:hi], samples[first+lo:])
}
