package band

import (
	"math"
	"math/bits"

	"gonum.org/v1/gonum/dsp/fourier"
)

// A Lowpass removes what a longer interval cannot hold from series of one length. It keeps the
// frequencies up to 0.8 of that interval's Nyquist frequency, and stops those from 1 on.
type Lowpass struct {
	fft                *fourier.FFT
	response, spectrum []complex128
	series             []float64
}

// Margin returns how many samples at each end of a series a [Lowpass] spoils, if the longer
// interval is ratio times the series' own.
func Margin(ratio float64) int { return int(math.Ceil(Reach * ratio)) }

// NewLowpass returns the filter for series of a length, which must exceed twice the [Margin].
func NewLowpass(length int, ratio float64) *Lowpass {
	size := 1 << bits.Len(uint(length-1))
	if size/4*3 >= length {
		size = size / 4 * 3
	}
	l := &Lowpass{fft: fourier.NewFFT(size), series: make([]float64, size), spectrum: make([]complex128, size/2+1)}
	const cutoff = 0.9
	l.series[0] = cutoff
	sum := l.series[0]
	for k := 1; k < Margin(ratio); k++ {
		x := float64(k) / ratio
		weight := math.Sin(math.Pi*cutoff*x) / (math.Pi * x) * window(x)
		l.series[k], l.series[size-k], sum = weight, weight, sum+2*weight
	}
	l.response = l.fft.Coefficients(nil, l.series)
	for k, c := range l.response {
		// The inverse transform multiplies by the size.
		l.response[k] = complex(real(c)/(sum*float64(size)), 0)
	}
	return l
}

// Apply filters a series in place.
func (l *Lowpass) Apply(series []float64) {
	clear(l.series[copy(l.series, series):])
	l.fft.Coefficients(l.spectrum, l.series)
	for k, c := range l.response {
		l.spectrum[k] *= c
	}
	copy(series, l.fft.Sequence(l.series, l.spectrum))
}
