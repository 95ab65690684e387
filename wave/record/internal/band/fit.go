package band

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/mat"
)

// A Fit continues series of one length by the sum of slow sinusoids that fits their last samples.
// Unlike [Predict] it learns nothing from the past, so it also follows a wave that has only
// begun to arrive. It cannot continue frequencies above its band.
type Fit struct {
	known, stride int
	turn          float64 // the phase by which the first harmonic advances in a sample
	// The matrix of the sinusoids at the fitted samples is u · diag(singular) · vᵀ.
	u, v     mat.Dense
	singular []float64
}

// NewFit returns the fit for series of which known samples are given and margin more are wanted.
// Its band is what a [Lowpass] of the ratio keeps.
func NewFit(known, margin int, ratio float64) *Fit {
	const mostRows = 300
	ratio = max(ratio, 2) // A wider band would swing between the last samples.
	// The sum must agree with all the samples that a filter at the end reaches.
	span := min(known, Margin(ratio))
	// The period leaves the sum room to return from the margin's end to the span's start.
	period := float64(span+margin) + Reach/2*ratio
	harmonics := int(0.4 * period / ratio)
	f := &Fit{known: known, stride: 1 + span/mostRows, turn: 2 * math.Pi / period}
	sinusoids := mat.NewDense(span/f.stride, 2*(harmonics+1), nil)
	for row := range span / f.stride {
		for h := range harmonics + 1 {
			sin, cos := math.Sincos(f.turn * float64(h*row*f.stride))
			sinusoids.Set(row, 2*h, cos)
			sinusoids.Set(row, 2*h+1, sin)
		}
	}
	var svd mat.SVD
	if !svd.Factorize(sinusoids, mat.SVDThin) {
		panic("band: the SVD of the sinusoids did not converge")
	}
	svd.UTo(&f.u)
	svd.VTo(&f.v)
	f.singular = svd.Values(nil)
	return f
}

// Continue fills the series beyond the known samples. The samples must be scaled so that the waves,
// also those still to come, are of size 1 at most.
func (f *Fit) Continue(series []float64) {
	rows, _ := f.u.Dims()
	recent := mat.NewVecDense(rows, nil)
	for row := range rows {
		recent.SetVec(row, series[f.known-1-row*f.stride])
	}
	var data, amplitudes mat.VecDense
	data.MulVec(f.u.T(), recent)

	// Huge slow waves that cancel can mimic any frequency for a while. Tikhonov's regularization
	// grows until the amplitudes are plausible.
	const plausible = 2
	solution := mat.NewVecDense(len(f.singular), nil)
	for damping := 1e-6; ; damping *= 2 {
		for k, s := range f.singular {
			solution.SetVec(k, data.AtVec(k)*s/(s*s+damping*damping))
		}
		if !(solution.Norm(2) > plausible) {
			break
		}
	}
	amplitudes.MulVec(&f.v, solution)

	// The rows count backward from the last sample, so a cos + b sin is Re (a + ib) e^(iφ) beyond it.
	a := amplitudes.RawVector().Data
	for k := f.known; k < len(series); k++ {
		z, sum := cmplx.Rect(1, f.turn*float64(k-f.known+1)), complex128(0)
		for h := len(a) - 2; h >= 0; h -= 2 {
			sum = sum*z + complex(a[h], a[h+1])
		}
		series[k] = real(sum)
	}
}
