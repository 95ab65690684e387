package band

import (
	"slices"

	"github.com/swell/swell/internal/simd"
)

// Predict fills series[known:] with a linear prediction from the samples before it.
//
// A filter looks beyond the end of a series. Zeros or a mirror image there would make a jump or a
// kink, whose high frequencies the filter would take out of the last samples. A prediction has the
// spectrum of the series itself, so the filter takes no more at the end than elsewhere.
//
// Each sample is predicted from those at multiples of stride before it, which lets a short
// predictor span the periods of a finely sampled series.
func Predict(series []float64, known, stride int) {
	const mostOrder, fitted = 32, 256
	stride = max(1, min(stride, known/(2*mostOrder)))
	recent := series[max(0, known-fitted*stride):known]
	a := burg(recent, min(mostOrder, len(recent)/stride/2), stride)
	for k := known; k < len(series); k++ {
		sum := 0.0
		for j := len(a) - 1; j > 0; j-- { // The newest sample comes last, so that sums overlap.
			sum -= a[j] * series[k-j*stride]
		}
		series[k] = sum
	}
}

// burg returns the coefficients a, with a[0] = 1, that make Σ a[j] x[k − j·stride] small. Burg's
// method raises the order one at a time, each time minimizing the errors of the forward and the
// backward prediction together. That keeps the predictor stable.
func burg(x []float64, order, stride int) []float64 {
	forward, backward, earlier := slices.Clone(x), slices.Clone(x), make([]float64, len(x))
	a := append(make([]float64, 0, order+1), 1)
	var energy float64
	for m := 1; m <= order; m++ {
		forward, backward = forward[stride:], backward[:len(backward)-stride]
		cross, squares := simd.Dot(forward, backward), simd.Dot(forward, forward)+simd.Dot(backward, backward)
		// Higher orders would fit rounding errors, which can make the predictor unstable.
		const negligible = 1e-20
		if energy = max(energy, squares); squares <= negligible*energy {
			break
		}
		reflection := -2 * cross / squares
		earlier = append(earlier[:0], forward...)
		simd.Axpy(forward, reflection, backward)
		simd.Axpy(backward, reflection, earlier)
		a = append(a, 0)
		for j := 0; j <= m/2; j++ {
			a[j], a[m-j] = a[j]+reflection*a[m-j], a[m-j]+reflection*a[j]
		}
	}
	return a
}
