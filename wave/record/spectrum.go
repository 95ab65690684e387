package record

import (
	"math"
	"math/bits"
	"sync"

	"gonum.org/v1/gonum/dsp/fourier"
)

// A line is a frequency with its share of a signal's energy.
type line struct{ frequency, share float64 }

// A spectrum is what is heard from a point source, by rising frequency. Spreading in the plane
// weighs the energy of the source's signal by 1/f. The shares sum to 1.
type spectrum []line

// rickerSpectrum is that of the Ricker pulse with the peak frequency 1.
var rickerSpectrum = sync.OnceValue(func() spectrum {
	const lines, highest = 600, 6
	s := make(spectrum, lines)
	for k := range s {
		f := highest * (float64(k) + 0.5) / lines
		s[k] = line{f, f * f * f * math.Exp(-2*f*f)}
	}
	return s.normalized()
})

// newSpectrum returns the spectrum of samples with the given peak, in cycles per sample.
func newSpectrum(samples []float64, peak float64) spectrum {
	series := make([]float64, max(2<<bits.Len(uint(len(samples)-1)), 1024))
	for k, v := range samples {
		series[k] = v / peak
	}
	energies, total := make([]float64, len(series)/2+1), 0.0
	for k, c := range fourier.NewFFT(len(series)).Coefficients(nil, series) {
		energies[k] = real(c)*real(c) + imag(c)*imag(c)
		total += energies[k]
	}
	energies[0], total = energies[0]/2, total-energies[0]/2 // It has no twin at a negative frequency.

	// The weight 1/f has no bound, but a run is too short to hear the lowest frequencies in full.
	// They are weighed like an eighth of the median frequency.
	median := 0
	for sum := energies[0]; sum < total/2; sum += energies[median] {
		median++
	}
	lowest := max(float64(median)/8, 0.5)

	// Neighbours within half a percent merge, which keeps the spectrum of a long wavelet short.
	var s spectrum
	for first := 0; first < len(energies); {
		end := min(first+1+first/200, len(energies))
		middle, sum := float64(first+end-1)/2, 0.0
		for _, energy := range energies[first:end] {
			sum += energy
		}
		s, first = append(s, line{middle / float64(len(series)), sum / max(middle, lowest)}), end
	}
	return s.normalized()
}

func (s spectrum) normalized() spectrum {
	total := s.shareAbove(-1)
	for k := range s {
		s[k].share /= total
	}
	return s
}

func (s spectrum) shareAbove(frequency float64) (sum float64) {
	for _, l := range s {
		if l.frequency > frequency {
			sum += l.share
		}
	}
	return sum
}

// breakdown returns the lowest frequency b for which a scheme whose relative error is
// min(1, (f/b)^power) carries the spectrum within the tolerance.
func (s spectrum) breakdown(power, tolerance float64) float64 {
	lo, hi := 1e-12, 1e12
	for hi > lo*(1+1e-6) {
		b, squares := math.Sqrt(lo*hi), 0.0
		for _, l := range s {
			squares += l.share * math.Pow(min(1, l.frequency/b), 2*power)
		}
		if squares > tolerance*tolerance {
			lo = b
		} else {
			hi = b
		}
	}
	return hi
}
