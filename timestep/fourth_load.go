package timestep

import (
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/strips"
	"github.com/swell/swell/internal/simd"
)

// The fixed unknowns g act on the free ones through the stiffness, which the
// products see, and through the mass and the damping, which are loads:
//
//	B = b − M g̈ − C ġ.
//
// A loadForm is a linear combination of B over the steps, given by the stencils
// that stand for b, Δt² g̈ and Δt ġ in it.
type loadForm struct{ b, acceleration, velocity stencil }

var (
	// predictorLoad is B to second order, correctorLoad is B + (Δt²/12) B̈ to fourth, and
	// loadRate is Δt Ḃ.
	predictorLoad = loadForm{current, secondDifference, firstDifference}
	correctorLoad = loadForm{current.plus(1.0/12, secondDifference), secondDifference, firstDifference.plus(-1.0/12, thirdDifference)}
	loadRate      = loadForm{firstDifference, thirdDifference, secondDifference}
)

// A stagedLoad is B as a sum of constant vectors times amplitudes. Those are, in
// turn, the problem's terms, the accelerations and the velocities of the fixed
// unknowns, and the slots of the general part's window.
type stagedLoad[F num.Float] struct {
	layout     *strips.Layout
	step       float64
	amplitudes []F
	sparse     strips.Table[loadEntry[F]]
	dense      []denseLoad[F]
	scales     []float64 // the largest magnitude in each term

	signals           *window[float64]
	general, boundary *window[F] // nil if they are zero
	terms, fixed      int
}

type loadEntry[F num.Float] struct {
	amplitude int32
	value     F
}

type denseLoad[F num.Float] struct {
	amplitude int
	values    []F
}

func newStagedLoad[F num.Float](s *fourthScheme[F], p Problem[F]) *stagedLoad[F] {
	l := &stagedLoad[F]{layout: s.layout, step: p.Step, terms: len(p.Load.Terms), fixed: len(s.fixed)}
	l.amplitudes = make([]F, l.terms+2*l.fixed+extrapolated+2)
	l.signals = newWindow(l.terms, p.Steps, func(n int, dst []float64) error {
		for k, term := range p.Load.Terms {
			amplitude, err := term.amplitude(float64(n) * p.Step)
			if dst[k] = float64(amplitude); err != nil {
				return err
			}
		}
		return nil
	})
	var places []int32
	var entries []loadEntry[F]
	for k, term := range p.Load.Terms {
		if l.scales = append(l.scales, largestMagnitude(term.Values)); term.Indices == nil {
			l.dense = append(l.dense, denseLoad[F]{k, strips.Arranged(s.layout, term.Values)})
		}
		for n, i := range term.Indices {
			places, entries = append(places, s.layout.Place[i]), append(entries, loadEntry[F]{int32(k), term.Values[n]})
		}
	}
	if len(p.Boundary.Terms) > 0 || p.Boundary.General != nil {
		l.boundary = newWindow(l.fixed, p.Steps, func(n int, dst []F) error { return p.Boundary.Eval(float64(n)*p.Step, dst) })
		for kind, couplings := range [...][]fixedEntry[F]{s.mass.toFixed, s.damping.toFixed} {
			for _, e := range couplings {
				if int(e.fixed) < l.fixed {
					places, entries = append(places, e.place), append(entries, loadEntry[F]{int32(l.terms+kind*l.fixed) + e.fixed, -e.value})
				}
			}
		}
	}
	l.sparse = strips.NewTable(s.layout, places, entries)
	if p.Load.General != nil {
		l.addGeneral(p, s.shown)
	}
	return l
}

func (l *stagedLoad[F]) addGeneral(p Problem[F], places []int32) {
	values := make([]F, len(places))
	l.general = newWindow(l.layout.Len(), p.Steps, func(n int, dst []F) error {
		err := p.Load.evalGeneral(float64(n)*p.Step, values)
		for i, place := range places {
			dst[place] = values[i]
		}
		return err
	})
	for k, slot := range l.general.slots {
		l.dense = append(l.dense, denseLoad[F]{l.terms + 2*l.fixed + k, slot})
	}
}

// moveTo samples the data that step n needs. It returns the largest magnitudes of b and g
// at the next step.
func (l *stagedLoad[F]) moveTo(n int) (b, g float64, err error) {
	if err := l.signals.moveTo(n); err != nil {
		return 0, 0, err
	}
	for k, amplitude := range l.signals.at(n + 1) {
		b += num.Abs(amplitude) * l.scales[k]
	}
	if l.general != nil {
		if err := l.general.moveTo(n); err != nil {
			return 0, 0, err
		}
		b += largestMagnitude(l.general.at(n + 1))
	}
	if l.boundary == nil {
		return b, 0, nil
	}
	err = l.boundary.moveTo(n)
	return b, largestMagnitude(l.boundary.at(n + 1)), err
}

// choose makes the load a form of B around step n.
func (l *stagedLoad[F]) choose(n int, form *loadForm) {
	for k := range l.terms {
		l.amplitudes[k] = F(l.signals.weigh(k, n, &form.b))
	}
	for k := 0; l.boundary != nil && k < l.fixed; k++ {
		l.amplitudes[l.terms+k] = F(l.boundary.weigh(k, n, &form.acceleration) / l.step / l.step)
		l.amplitudes[l.terms+l.fixed+k] = F(l.boundary.weigh(k, n, &form.velocity) / l.step)
	}
	if l.general != nil {
		slots := l.amplitudes[l.terms+2*l.fixed:]
		clear(slots)
		for k, weight := range &form.b {
			slots[l.general.slot(n+k-2)] = F(weight)
		}
	}
}

// subtractFrom takes the load from a strip y.
func (l *stagedLoad[F]) subtractFrom(y []F, strip int) {
	for _, item := range l.sparse.In(strip) {
		y[item.Offset] -= item.Value.value * l.amplitudes[item.Value.amplitude]
	}
	for _, d := range l.dense {
		if amplitude := l.amplitudes[d.amplitude]; amplitude != 0 {
			simd.Axpy(y, -amplitude, d.values[l.layout.Starts[strip]:][:len(y)])
		}
	}
}

// restrictTo returns a function that stores the load at the given places in dst.
func (l *stagedLoad[F]) restrictTo(places []int32) func(dst []float64) {
	entries := make([][]loadEntry[F], len(places))
	for k, place := range places {
		strip, offset := l.layout.Find(place)
		for _, item := range l.sparse.In(strip) {
			if item.Offset == offset {
				entries[k] = append(entries[k], item.Value)
			}
		}
	}
	return func(dst []float64) {
		for k, place := range places {
			dst[k] = 0
			for _, e := range entries[k] {
				dst[k] += float64(e.value) * float64(l.amplitudes[e.amplitude])
			}
			for _, d := range l.dense {
				dst[k] += float64(d.values[place]) * float64(l.amplitudes[d.amplitude])
			}
		}
	}
}

// setFixed stores in x the fixed unknowns under a stencil around step n, unless
// they stay zero.
func (l *stagedLoad[F]) setFixed(x []F, places []int32, n int, s stencil) {
	for k := 0; l.boundary != nil && k < l.fixed; k++ {
		x[places[k]] = F(l.boundary.weigh(k, n, &s))
	}
}
