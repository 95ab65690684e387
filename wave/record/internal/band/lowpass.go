package band

import (
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/swell/swell/internal/simd"
)

// A Lowpass removes what a longer interval cannot hold from series of one length. It keeps the
// frequencies up to 0.8 of that interval's Nyquist frequency, and stops those from 1 on.
type Lowpass struct {
	fft                *fourier.FFT
	response, spectrum []complex128
	series             []float64
	taps               []float64 // of a filter so short that it needs no transform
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
	l := &Lowpass{series: make([]float64, size)}
	const cutoff, longestDirect = 0.9, 200
	l.series[0] = cutoff
	sum := l.series[0]
	for k := 1; k < Margin(ratio); k++ {
		x := float64(k) / ratio
		weight := math.Sin(math.Pi*cutoff*x) / (math.Pi * x) * window(x)
		l.series[k], l.series[size-k], sum = weight, weight, sum+2*weight
	}
	if reach := Margin(ratio) - 1; reach < longestDirect {
		l.taps = slices.Concat(l.series[size-reach:], l.series[:reach+1])
		simd.Scale(l.taps, 1/sum, l.taps)
		return l
	}
	l.fft, l.spectrum = fourier.NewFFT(size), make([]complex128, size/2+1)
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
	if l.taps != nil {
		// The ends, which are spoilt anyway, stay as they are.
		reach := len(l.taps) / 2
		inner := series[reach : len(series)-reach]
		clear(inner)
		simd.SubMul(1, len(inner), len(l.taps), l.taps, 1, l.series, 1, inner, len(inner))
		simd.Scale(inner, -1, inner)
		return
	}
	l.fft.Coefficients(l.spectrum, l.series)
	for k, c := range l.response {
		l.spectrum[k] *= c
	}
	copy(series, l.fft.Sequence(l.series, l.spectrum))
}
