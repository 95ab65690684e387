package simulation

import (
	"cmp"
	"fmt"
	"math"
	"math/bits"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/swell/swell/wave"
	"github.com/swell/swell/wave/record"
)

// signals holds what the sources and then the driven sides send: one signal for all, or one for each.
type signals struct {
	list      []wave.Signal
	frequency float64 // of the Ricker pulse that none is sharper than
	end       float64 // of the longest
	warnings  []string
}

func (s signals) at(k int) wave.Signal { return s.list[k%len(s.list)] }

func (o *Options) readSignals() (s signals, err error) {
	for _, frequency := range o.frequencies {
		s.list, s.frequency = append(s.list, wave.Ricker(frequency)), max(s.frequency, frequency)
		s.end = max(s.end, 3/frequency)
	}
	if o.wavelet == "" {
		return s, nil
	}
	wavelet, err := record.ReadWavelet(o.wavelet)
	if err != nil {
		return s, fmt.Errorf("-wavelet: %w", err)
	}
	tolerance := cmp.Or(o.Domain.Tolerance(), defaultTolerance)
	s.list, s.frequency = []wave.Signal{wavelet.Signal(tolerance)}, wavelet.Frequency(tolerance)
	s.end = wavelet.End()
	for _, warning := range wavelet.Warnings() {
		s.warnings = append(s.warnings, "-wavelet: "+warning)
	}
	return s, nil
}

// valueFrequency returns the frequency to plan for if a side takes signal k as its value. Such a
// side passes the signal on as it is, whereas a point source weighs its energy by 1/f. The side's waves
// are therefore those that a point source makes of the signal's half derivative.
func (s signals) valueFrequency(k int, tolerance float64) float64 {
	// The half derivative has long tails, so the signal takes at most the middle quarter of the samples.
	const samplesPerPeriod, mostSamples = 32, 1 << 20
	interval := 1 / (samplesPerPeriod * s.frequency)
	count := max(4*s.end/interval, 1024)
	if !(count < mostSamples) {
		return s.frequency
	}
	samples := make([]float64, 1<<bits.Len(uint(count)))
	for i := range samples {
		samples[i] = s.at(k)(s.end/2 + float64(i-len(samples)/2)*interval)
	}
	transform := fourier.NewFFT(len(samples))
	spectrum := transform.Coefficients(nil, samples)
	for i := range spectrum {
		spectrum[i] *= complex(math.Sqrt(float64(i)), 0)
	}
	half, err := record.NewWavelet(interval, transform.Sequence(samples, spectrum))
	if err != nil {
		return s.frequency
	}
	return max(s.frequency, half.Frequency(tolerance))
}
