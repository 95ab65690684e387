package record

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/wave/internal/fault"
	"github.com/swell/swell/wave/record/internal/band"
)

// A Wavelet is the band-limited signal through evenly spaced samples, which are taken to be zero
// before the first and after the last. It is immutable and safe to share.
type Wavelet struct {
	start, interval float64
	samples         []float64
	peak            float64
	spectrum        spectrum
	warnings        []string
}

const maxWaveletSamples = 1 << 20

// The error of a value at a point and that of dispersion grow like these powers of the frequency.
// Either may dominate.
const pointPower, dispersionPower = 5, 9

// NewWavelet returns the wavelet with 2 to 2²⁰ samples at the times 0, interval, and so on.
func NewWavelet(interval float64, samples []float64) (*Wavelet, error) {
	w, err := newWavelet(0, interval, slices.Clone(samples))
	if err != nil {
		return nil, fault.Invalid("%v", err)
	}
	return w, nil
}

func checkWaveletLength(samples int) error {
	if samples < 2 || samples > maxWaveletSamples {
		return fmt.Errorf("the wavelet has %d samples; it needs between 2 and %d", samples, maxWaveletSamples)
	}
	return nil
}

func newWavelet(start, interval float64, samples []float64) (*Wavelet, error) {
	if err := checkWaveletLength(len(samples)); err != nil {
		return nil, err
	}
	// These bounds keep frequencies, times and sums of samples finite.
	const least, most = 1e-100, 1e100
	if !(interval >= least && interval <= most) {
		return nil, fmt.Errorf("the interval of the wavelet is %g; it must lie between %g and %g", interval, least, most)
	}
	w := &Wavelet{start: start, interval: interval, samples: samples}
	for k, v := range samples {
		if !num.Finite(v) || math.Abs(v) > most {
			return nil, fmt.Errorf("sample %d of the wavelet is %g; it must be finite and below %g in size", k+1, v, most)
		}
		w.peak = max(w.peak, math.Abs(v))
	}
	if w.peak == 0 {
		return nil, errors.New("the wavelet is zero throughout")
	}
	w.spectrum = newSpectrum(samples, w.peak)

	const noticeable = 0.01
	if jump := max(math.Abs(samples[0]), math.Abs(samples[len(samples)-1])) / w.peak; jump > noticeable {
		w.warn("the wavelet starts or ends with a jump of %.2g of its peak, which takes a fine mesh to resolve; fade it in and out", jump)
	} else if rough := math.Sqrt(w.spectrum.shareAbove(0.45)); rough > noticeable {
		w.warn("%.2g of the wavelet lies near half its sampling rate, where samples do not determine a signal; sample it more finely, or smooth it", rough)
	}
	return w, nil
}

func (w *Wavelet) warn(format string, args ...any) {
	w.warnings = append(w.warnings, fmt.Sprintf(format, args...))
}

// Signal returns the wavelet as a wave.Signal for a run with the tolerance. It is smooth, and
// reproduces frequencies up to 0.45 of the sampling rate to 10⁻⁶.
//
// It lacks the highest frequencies, which [Wavelet.Frequency] found to be negligible, since the
// time steps would alias them into the band that matters. With a tolerance of zero it lacks
// nothing, and passes through the samples.
func (w *Wavelet) Signal(tolerance float64) func(t float64) float64 {
	// A Ricker pulse has nothing above five times its peak frequency.
	highest := w.Frequency(tolerance) * w.interval
	if !math.IsNaN(highest) {
		highest *= max(5, rickerSpectrum().breakdown(dispersionPower, tolerance))
	}
	// The bound keeps the filter within a few lengths of the wavelet.
	ratio := min(0.4/highest, float64(len(w.samples))/12)
	if !(ratio > 1) {
		return w.at
	}
	margin := band.Margin(ratio)
	smooth := Wavelet{start: w.start - float64(margin)*w.interval, interval: w.interval, samples: make([]float64, len(w.samples)+2*margin)}
	copy(smooth.samples[margin:], w.samples)
	band.NewLowpass(len(smooth.samples), ratio).Apply(smooth.samples)
	return smooth.at
}

func (w *Wavelet) at(t float64) float64 {
	x := (t - w.start) / w.interval
	if !(x > -band.Reach && x < float64(len(w.samples)+band.Reach)) {
		return 0
	}
	var weights band.Weights
	first := weights.Set(x)
	return weights.Apply(w.samples, first)
}

// End returns the time of the last sample.
func (w *Wavelet) End() float64 { return w.start + float64(len(w.samples)-1)*w.interval }

// Warnings tell what is doubtful about the wavelet, and what was assumed in reading its file.
func (w *Wavelet) Warnings() []string { return slices.Clone(w.warnings) }

// Frequency returns the peak frequency of the Ricker pulse that the wavelet is no sharper than:
// a model made for that Frequency and the tolerance carries the wavelet from a point source
// within the tolerance. For samples of a Ricker pulse it is that pulse's peak frequency.
//
// Noise or a tail that is well below the tolerance in norm does not count. Noise above it does,
// and can ask for a very fine mesh. A tolerance that is not between 0 and 1 gives NaN, which a
// model refuses.
func (w *Wavelet) Frequency(tolerance float64) float64 {
	if !(tolerance > 0 && tolerance < 1) {
		return math.NaN()
	}
	highest := 0.0
	for _, power := range []float64{pointPower, dispersionPower} {
		highest = max(highest, w.spectrum.breakdown(power, tolerance)/rickerSpectrum().breakdown(power, tolerance))
	}
	return highest / w.interval
}
