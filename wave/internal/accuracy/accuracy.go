// Package accuracy predicts the relative error of a trace for the lumped elements and the
// scheme of fourth order. Times are in periods and lengths in local wavelengths, both of one
// reference frequency.
//
// Two kinds of error add. Waves travel at a slightly wrong speed, which builds up with time.
// And some errors are made once: where sources and receivers are evaluated, and where a
// corner or a zone scatters.
package accuracy

import (
	"math"
	"sync"
)

// A Line is a frequency, as a multiple of the reference, with its share of a trace's energy.
type Line struct{ Frequency, Share float64 }

// A Spectrum is the lines of a trace. Their shares sum to 1.
type Spectrum []Line

// Ricker returns the spectrum that is heard from a point source with the Ricker wavelet of
// peak frequency 1. In the plane, spreading weighs the energy by 1/f. It is shared, and must not be
// modified.
func Ricker() Spectrum { return ricker() }

var ricker = sync.OnceValue(func() Spectrum {
	const lines, highest = 24, 4.8
	s, total := make(Spectrum, lines), 0.0
	for k := range s {
		f := highest * (float64(k) + 0.5) / lines
		s[k] = Line{f, f * f * f * math.Exp(-2*f*f)}
		total += s[k].Share
	}
	for k := range s {
		s[k].Share /= total
	}
	return s
})

// An Estimate holds the errors of a discretization at the reference frequency.
type Estimate struct {
	Degree int
	// Width is that of the triangles, in the mean.
	Width float64
	// Slow and Fast are the most by which the elements change the speed of a wave, in its
	// worst direction and as a share. They grow like the frequency to twice the degree.
	Slow, Fast float64
	// Points is the error of evaluating a source and a receiver. It grows like the frequency
	// to the degree plus one.
	Points float64
	// PointsElsewhere is the same for any place, where Points is for some that were named.
	PointsElsewhere float64
	// Step is the time step, which slows waves by (ωΔt)⁴/720.
	Step float64
	// ZoneSlow is the share by which the zones' added mass slows waves on average, and
	// ZoneEcho what it scatters. They grow like the square and the cube of the frequency.
	ZoneSlow, ZoneEcho float64
	// Ghosts is set if there are Dirichlet sides. A point near them interferes with its images, which
	// tilts the spectrum toward the high frequencies.
	Ghosts bool
	// Corners is what the singularities leave after grading.
	Corners float64
	// Exposure is the greatest of the points that lie among rings. Their added mass acts on the
	// singular part as if the stiffness were less by up to (ωΔt)²/12.
	Exposure float64
}

// Error returns the error of a trace with the given spectrum, after waves have travelled for
// the duration.
func (e Estimate) Error(s Spectrum, duration float64) float64 {
	const unrelated = 2 // the squared error of a wave whose phase is anything
	sum := e.Corners * e.Corners
	if e.Ghosts {
		duration *= 1.7
	}
	for _, line := range s {
		f, power := line.Frequency, 1.0
		for range e.Degree {
			power *= f
		}
		turn := 2 * math.Pi * f * e.Step
		slow := e.Slow*power*power + turn*turn*turn*turn/720 + e.ZoneSlow*f*f
		phase := 2 * math.Pi * f * duration * max(slow, e.Fast*power*power)
		points, echo := e.Points*power*f, e.ZoneEcho*f*f*f+0.4*e.Exposure*turn*turn/12
		sum += line.Share * min(unrelated, phase*phase+points*points+echo*echo)
	}
	return math.Sqrt(sum)
}

// LongestStep returns the longest step up to a bound that meets the tolerance, or zero if
// even a much shorter one does not.
func (e Estimate) LongestStep(s Spectrum, duration, tolerance, bound float64) float64 {
	meets := func(step float64) bool {
		e.Step = step
		return e.Error(s, duration) <= tolerance
	}
	if meets(bound) {
		return bound
	}
	if !meets(0) {
		return 0
	}
	lo, hi := 0.0, bound
	for hi-lo > 0.005*hi {
		if middle := (lo + hi) / 2; meets(middle) {
			lo = middle
		} else {
			hi = middle
		}
	}
	return lo
}
