// Package measure finds the errors of computed solutions against exact ones.
package measure

import (
	"context"
	"fmt"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/mesh"
)

// Exact is a known solution with its gradient: the sum of its terms and its general part.
type Exact[F mesh.Float] struct {
	Terms   []Term[F]
	General func(p mesh.Point[F], t float64) assembly.Value[F]
}

// A Term is the product of a function of position and one of time.
type Term[F mesh.Float] struct {
	Shape  func(p mesh.Point[F]) assembly.Value[F]
	Signal func(t float64) float64
}

// A Solution is the computed solution at one step.
type Solution[F mesh.Float] interface {
	// Values stores the coefficients of the given unknowns in dst.
	Values(dst []F, unknowns []int32)
	// Function returns the solution on the fine mesh.
	Function() assembly.Function[F]
}

// A Meter measures the errors of the steps of one run, which must close it.
type Meter[F mesh.Float] interface {
	// Measure stores the error of u at time t in dst, now or by the next Flush.
	Measure(ctx context.Context, t float64, u Solution[F], dst *assembly.Norms) error
	Flush()
	Close()
}

// New returns a meter for solutions in the space.
func New[F mesh.Float](ctx context.Context, space assembly.Space[F], exact Exact[F]) (Meter[F], error) {
	if exact.General != nil {
		return &generalMeter[F]{exact, make([]F, len(exact.Terms))}, nil
	}
	m, err := newSeparableMeter(ctx, space, exact.Terms)
	if err != nil {
		return nil, fmt.Errorf("exact solution: %w", err)
	}
	return m, nil
}

type generalMeter[F mesh.Float] struct {
	Exact[F]
	amplitudes []F
}

func (m *generalMeter[F]) Measure(ctx context.Context, t float64, u Solution[F], dst *assembly.Norms) (err error) {
	for k, term := range m.Terms {
		m.amplitudes[k] = F(term.Signal(t))
	}
	*dst, err = u.Function().Error(ctx, func(p mesh.Point[F]) assembly.Value[F] {
		sum := m.General(p, t)
		for k, term := range m.Terms {
			a, s := m.amplitudes[k], term.Shape(p)
			sum = assembly.Value[F]{U: sum.U + a*s.U, Dx: sum.Dx + a*s.Dx, Dy: sum.Dy + a*s.Dy}
		}
		return sum
	}, assembly.Region{})
	if err != nil {
		return fmt.Errorf("exact solution at time %g: %w", t, err)
	}
	return nil
}

func (m *generalMeter[F]) Flush() {}

func (m *generalMeter[F]) Close() {}
