package harmonic

import (
	"fmt"
	"math"

	"github.com/swell/swell/mesh"
)

// This file estimates the error of responses. The elements slow waves by a known share, and each
// sample tells how much that changes it. The change is large near a resonance, which the planning
// of the mesh cannot foresee.

const (
	// faint is the share of the field's typical size below which the error of a receiver is no longer
	// taken relative to its own value.
	faint = 0.03
	// nearby is the share of the typical size that the field is taken to have around any receiver.
	nearby = 0.3
	// The echo of a layer shows in the difference from a twin system with another layer. The two
	// echoes partly cancel, so one is taken to be so many times that difference.
	echoPerDifference = 2.5
	// resonant is the relative distance from an undamped resonance within which it counts as hit.
	resonant = 1e-6
)

// A verdict holds the estimated errors of some samples.
type verdict struct {
	// The errors are those of the elements, of the open sides and of a reduced model.
	elements, echo, reduction float64
	// delay is the time for which the waves at the worst receiver seem to have travelled, and
	// frequency that of the sample with the largest error.
	delay, frequency float64
}

func (v verdict) total() float64 { return math.Hypot(math.Hypot(v.elements, v.echo), v.reduction) }

// worse returns the larger of each error.
func (v verdict) worse(w verdict) verdict {
	if w.elements > v.elements {
		v.elements, v.frequency = w.elements, w.frequency
	}
	v.echo, v.reduction, v.delay = max(v.echo, w.echo), max(v.reduction, w.reduction), max(v.delay, w.delay)
	return v
}

func meanSquare(x []complex128) (mean float64) {
	for _, z := range x {
		mean += squared(z) / float64(len(x))
	}
	return mean
}

// judge returns the errors of the worst receiver over the samples of one load, or those of the gauges
// together if they are larger. Twins, if there are any, are the same samples with another layer.
func (l *listener[F]) judge(samples, twins []sample[F]) (worst verdict) {
	e, first := l.Estimate, len(l.within)
	for row := range first + 1 {
		lo, hi := row, row+1
		if row == first {
			hi = l.outputs.free.Rows
		}
		var v verdict
		var size, largest, delays float64
		for k, s := range samples {
			typical, scattered := meanSquare(s.outputs[first:]), meanSquare(s.outputs[lo:hi])
			value, slope := scattered, meanSquare(s.slopes[lo:hi])
			if row < first {
				value = squared(s.Receivers[l.within[row]])
			}
			size += max(value, faint*faint*typical)

			// The corners' error was planned for a duration, and grows with the delay beyond that.
			ratio, omega := s.frequency/l.Frequency, 2*math.Pi*max(s.frequency, 1e-9*l.Frequency)
			slowing := max(e.Slow, e.Fast)*math.Pow(ratio, float64(2*e.Degree)) + e.Corners/(2*math.Pi*l.Periods)/max(ratio, 1)
			points := e.Points * math.Pow(ratio, float64(e.Degree+1))
			square := slowing*slowing*slope + (points*points+e.Corners*e.Corners)*max(scattered, nearby*nearby*typical)
			if v.elements += square; square > largest {
				largest, v.frequency = square, s.frequency
			}
			delays += slope / (omega * omega)
			v.reduction += s.reduction * s.reduction * scattered
			for i := lo; i < hi && twins != nil; i++ {
				v.echo += squared(s.outputs[i]-twins[k].outputs[i]) / float64(hi-lo)
			}
		}
		if size > 0 {
			v.elements, v.echo, v.reduction = math.Sqrt(v.elements/size), echoPerDifference*math.Sqrt(v.echo/size), math.Sqrt(v.reduction/size)
			v.delay = math.Sqrt(delays / size)
			worst = worst.worse(v)
		}
	}
	return worst
}

// checkResonance refuses a sample that lies on an undamped resonance. Near one at ω₀ the
// field goes as 1/(ω₀ − ω), so its slope tells the distance.
func (l *listener[F]) checkResonance(s sample[F]) error {
	values, slopes := s.outputs[len(l.within):], s.slopes[len(l.within):]
	if meanSquare(slopes)*resonant*resonant > meanSquare(values) {
		return resonance(s.frequency)
	}
	return nil
}

func resonance(frequency float64) error {
	if frequency == 0 {
		return fmt.Errorf("%w at the frequency 0, which needs a Dirichlet side in every part of the domain and no open one; start above zero", ErrResonance)
	}
	return fmt.Errorf("%w at the frequency %.8g, which is an undamped resonance; add damping or an impedance, or move the frequency", ErrResonance, frequency)
}

// warnings tells why a tolerance may have been missed, if it may.
func (v verdict) warnings(tolerance float64) []string {
	var cause string
	switch {
	case v.total() <= tolerance:
		return nil
	case v.reduction >= max(v.elements, v.echo):
		cause = "the reduced model lacks snapshots near this parameter; add some, or narrow the range"
	case v.echo >= v.elements:
		cause = "the open sides send an echo back, as they do near the cutoff of a duct; move them further out, or add damping"
	default:
		cause = fmt.Sprintf("near the frequency %.6g a resonance or a faint receiver magnifies the error of the mesh; add damping, or raise MaxTriangles", v.frequency)
	}
	return []string{fmt.Sprintf("the error may be %.2g, and the tolerance is %g: %s", v.total(), tolerance, cause)}
}

// tightened returns the demand that should bring a verdict on a discretization within the tolerance.
func tightened[F mesh.Float](need demand[F], v verdict, tolerance float64) demand[F] {
	if v.echo > tolerance/2 {
		need.layer *= 3
	}
	if excess := v.elements / tolerance; excess > 0.5 {
		longer := max(1, v.delay/need.duration)
		need.duration *= longer
		need.share /= max(1.5, min(2*excess/math.Sqrt(longer), 20))
	}
	return need
}
