package front

import (
	"fmt"
	"math"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/internal/dispersion"
)

// A Listener describes a signal a(t) from the values that a run asks for.
type Listener struct {
	Name               string
	Signal             func(t float64) float64
	time, value, slope float64           // the latest t, a and a_t
	squares, changes   float64           // ∫ a² and ∫ a_t²
	Spread             dispersion.Spread // of a² over time
	started            bool
	IsValue            bool // the signal is a Dirichlet value, and not a load
}

// At returns the value of the signal, and notes it.
func (l *Listener) At(t float64) float64 {
	value := l.Signal(t)
	if dt := t - l.time; l.started && dt > 0 {
		l.squares += dt * (value*value + l.value*l.value) / 2
		l.changes += (value - l.value) * (value - l.value) / dt
		l.Spread.Add(t, dt*value*value)
		l.slope = (value - l.value) / dt
	}
	l.time, l.value, l.started = t, value, true
	return value
}

// Frequency returns the root mean square frequency, from ω² = −∫ a a_tt / ∫ a². For a
// signal that has died away, the numerator is ∫ a_t². For one that the end of the run cuts
// off while it grows, it is less by a a_t there: a steep onset is not a fast oscillation.
func (l *Listener) Frequency() float64 {
	if l.squares == 0 {
		return 0
	}
	return math.Sqrt(max(l.changes-max(l.value*l.slope, 0), 0)/l.squares) / (2 * math.Pi)
}

// BlameSignal names in err the signal that has given a value which is not finite, if any has.
func BlameSignal[F mesh.Float](listeners []*Listener, err error) error {
	for _, l := range listeners {
		if err != nil && !num.Finite(F(l.value)) {
			return fmt.Errorf("%s: %w", l.Name, err)
		}
	}
	return err
}
