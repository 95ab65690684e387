package dispersion

import (
	"math"
	"math/bits"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/swell/swell/internal/base/num"
)

// A Spectrum is the power of a wave at the angular frequencies 0, spacing, and so on.
type Spectrum struct {
	// Period is that of the root mean square frequency, up to the length of the series.
	Period float64

	power   []float64
	spacing float64
}

// mostSamples bounds the length of a transform.
const mostSamples = 1 << 14

// NewSpectrum returns the spectrum of a series with count values at an interval. Of a
// long series, it takes the part around the peak.
func NewSpectrum(value func(k int) float64, count int, interval float64) Spectrum {
	var squares, changes, highest, previous float64
	peak := 0
	for k := range count {
		v := value(k)
		if k > 0 {
			changes += (v - previous) * (v - previous)
		}
		if v*v > highest {
			highest, peak = v*v, k
		}
		squares, previous = squares+v*v, v
	}
	if !num.Positive(changes) {
		return Spectrum{}
	}
	period := min(2*math.Pi*math.Sqrt(squares/changes), float64(count)) // in samples

	const samplesPerPeriod = 32
	stride := max(1, min(int(period/samplesPerPeriod), count/mostSamples+1))
	length := min((count-1)/stride+1, mostSamples)
	first := min(max(peak/stride-length/2, 0), (count-1)/stride+1-length)
	// Both ends fade over a period, as a jump there would pass for high frequencies.
	fade := min(period/float64(stride), float64(length)/2)
	series := make([]float64, 1<<bits.Len(uint(length-1)))
	for k := range length {
		ramp := min(float64(min(k, length-1-k))/fade, 1)
		series[k] = value((first+k)*stride) * (ramp - math.Sin(2*math.Pi*ramp)/(2*math.Pi))
	}

	s := Spectrum{Period: period * interval, spacing: 2 * math.Pi / (float64(len(series)*stride) * interval)}
	for _, c := range fourier.NewFFT(len(series)).Coefficients(nil, series) {
		s.power = append(s.power, real(c)*real(c)+imag(c)*imag(c))
	}
	s.power[0] /= 2 // every other frequency stands for its negative too
	return s
}

// A Spread sums up how energy is distributed over time.
type Spread struct{ energy, first, second float64 }

// Add adds energy at time t.
func (s *Spread) Add(t, energy float64) {
	s.energy, s.first, s.second = s.energy+energy, s.first+energy*t, s.second+energy*t*t
}

// Join adds another spread, scaled to unit energy.
func (s *Spread) Join(other Spread) {
	if other.energy > 0 {
		s.energy, s.first, s.second = s.energy+1, s.first+other.first/other.energy, s.second+other.second/other.energy
	}
}

// Empty reports whether s has no energy.
func (s Spread) Empty() bool { return s.energy == 0 }

// Mean returns the mean time.
func (s Spread) Mean() float64 { return s.first / s.energy }

func (s Spread) deviation() float64 { return math.Sqrt(max(s.second/s.energy-s.Mean()*s.Mean(), 0)) }

// Since returns the root mean square time for which the energy of s has travelled, if it
// was sent as given: the shift of its mean, together with the widening that echoes cause.
func (s Spread) Since(sent Spread) float64 {
	return math.Hypot(max(s.Mean()-sent.Mean(), 0), max(s.deviation()-sent.deviation(), 0))
}
