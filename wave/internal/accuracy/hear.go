package accuracy

import (
	"math"
	"math/bits"

	"gonum.org/v1/gonum/dsp/fourier"
)

// A Signal says how to take a series of samples.
type Signal struct {
	// Spreads is set for a source, whose energy the plane weighs by 1/f.
	Spreads bool
	// Running is set if the series is a piece of something that went on before it. Otherwise a
	// sudden start is part of it.
	Running bool
}

// Heard is the spectrum of a series. It is nil if too little of the series is known.
type Heard struct {
	Spectrum
	// Doubt is the factor by which the fading of ends that were cut off may overstate an error.
	Doubt  float64
	energy float64
}

// mostSamples bounds the length of a transform.
const mostSamples = 1 << 14

// Hear returns the spectrum of count values at an interval, which is in periods.
//
// Errors grow like the ninth power of the frequency, so a cut must not pass for high frequencies.
// An end that is cut off fades by an error function, whose spectrum falls as fast as the pulse's.
func Hear(value func(k int) float64, count int, interval float64, kind Signal) Heard {
	first, last, period := support(value, count)
	if period == 0 {
		return Heard{}
	}
	const samplesPerPeriod = 64
	stride := max(1, int(min(period, 1/interval)/samplesPerPeriod))
	length := min((last-first)/stride+1, mostSamples)
	startsCut, endsCut := kind.Running && first == 0, last == count-1 || length == mostSamples
	width := min(period, 2/interval) / float64(stride) * 0.8
	if startsCut && endsCut {
		width = min(width, float64(length)/14)
	}
	fade := func(cut bool, distance int) float64 {
		if !cut {
			return 1
		}
		return math.Erfc(4-float64(distance)/width) / 2
	}
	series, h := make([]float64, 2<<bits.Len(uint(length))), Heard{Doubt: 1}
	var whole float64
	for k := range length {
		v := value(first + k*stride)
		series[k] = v * fade(startsCut, k) * fade(endsCut, length-1-k)
		whole, h.energy = whole+v*v, h.energy+series[k]*series[k]
	}
	if startsCut || endsCut {
		h.Doubt = 2
	}
	if h.energy < 0.1*whole || width*float64(stride) < 0.3*min(period, 1/interval) && (startsCut || endsCut) {
		return Heard{}
	}

	spacing, total := 1/(float64(len(series)*stride)*interval), 0.0
	for k, c := range fourier.NewFFT(len(series)).Coefficients(nil, series) {
		line := Line{float64(k) * spacing, real(c)*real(c) + imag(c)*imag(c)}
		if kind.Spreads {
			line.Share /= max(line.Frequency, 1/(float64(count)*interval))
		}
		h.Spectrum, total = append(h.Spectrum, line), total+line.Share
	}
	for k := range h.Spectrum {
		h.Spectrum[k].Share /= total
	}
	h.energy *= float64(stride)
	return h
}

// support returns the first and the last sample that are not negligible, and the period of the
// root mean square frequency in samples. That is zero for a series that does not vary.
func support(value func(k int) float64, count int) (first, last int, period float64) {
	const negligible = 1e-7
	var peak, squares, changes, previous float64
	for k := range count {
		v := value(k)
		if k > 0 {
			changes += (v - previous) * (v - previous)
		}
		if peak = max(peak, math.Abs(v)); math.Abs(v) > negligible*peak {
			last = k
		}
		squares, previous = squares+v*v, v
	}
	if !(changes > 0) || math.IsInf(squares, 0) {
		return 0, 0, 0
	}
	for math.Abs(value(first)) <= negligible*peak {
		first++
	}
	return first, last, 2 * math.Pi * math.Sqrt(squares/changes)
}

// Join returns the spectrum of several series together, each by its energy.
func Join(all []Heard) (joint Heard) {
	for _, h := range all {
		joint.energy, joint.Doubt = joint.energy+h.energy, max(joint.Doubt, h.Doubt)
	}
	for _, h := range all {
		for _, line := range h.Spectrum {
			joint.Spectrum = append(joint.Spectrum, Line{line.Frequency, line.Share * h.energy / joint.energy})
		}
	}
	return joint
}

// NeededFrequency returns the multiple of the reference frequency for which a like model would
// have to be made to bring a spectrum within the tolerance.
func (e Estimate) NeededFrequency(s Spectrum, duration, tolerance float64) float64 {
	const ratio, most = 1.1, 1000
	lowered := append(Spectrum{}, s...)
	multiple := 1.0
	for ; multiple < most && e.Error(lowered, duration*multiple) > tolerance; multiple *= ratio {
		for k := range lowered {
			lowered[k].Frequency /= ratio
		}
	}
	return multiple
}
