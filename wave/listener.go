package wave

import (
	"math"

	"github.com/swell/swell/wave/internal/dispersion"
)

// A listener describes a signal a(t) from the values that a run asks for.
type listener struct {
	name               string
	signal             Signal
	time, value, slope float64           // the latest t, a and a_t
	squares, changes   float64           // ∫ a² and ∫ a_t²
	spread             dispersion.Spread // of a² over time
	started            bool
	isValue            bool // the signal is a Dirichlet value, and not a load
}

func (l *listener) at(t float64) float64 {
	value := l.signal(t)
	if dt := t - l.time; l.started && dt > 0 {
		l.squares += dt * (value*value + l.value*l.value) / 2
		l.changes += (value - l.value) * (value - l.value) / dt
		l.spread.Add(t, dt*value*value)
		l.slope = (value - l.value) / dt
	}
	l.time, l.value, l.started = t, value, true
	return value
}

// frequency returns the root mean square frequency, from ω² = −∫ a a_tt / ∫ a². For a
// signal that has died away, the numerator is ∫ a_t². For one that the end of the run cuts
// off while it grows, it is less by a a_t there: a steep onset is not a fast oscillation.
func (l *listener) frequency() float64 {
	if l.squares == 0 {
		return 0
	}
	return math.Sqrt(max(l.changes-max(l.value*l.slope, 0), 0)/l.squares) / (2 * math.Pi)
}
