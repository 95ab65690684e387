package wave

import (
	"context"
	"fmt"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/mesh"
)

// Exact is a known solution with its gradient: the sum of its terms and its general
// part. Errors are integrated on the fine mesh by a rule of degree 2p+2. With terms
// alone that is done once, and a sample then costs one or two time steps; a general
// part is integrated anew for every sample.
type Exact[F mesh.Float] struct {
	Terms   []ExactTerm[F]
	General func(p mesh.Point[F], t float64) assembly.Value[F]
}

// An ExactTerm is the product of a function of position and one of time.
type ExactTerm[F mesh.Float] struct {
	Shape  func(p mesh.Point[F]) assembly.Value[F]
	Signal Signal
}

func (e *Exact[F]) check() error {
	if e == nil {
		return nil
	}
	for k, term := range e.Terms {
		if term.Shape == nil || term.Signal == nil {
			return invalid("term %d of Exact lacks its shape or its signal", k)
		}
	}
	return nil
}

// A meter measures the error of frames.
type meter[F mesh.Float] interface {
	// measure stores the error of f in dst, now or by the next flush.
	measure(ctx context.Context, f *Frame[F], dst *assembly.Norms) error
	flush()
	close()
}

func newMeter[F mesh.Float](ctx context.Context, space assembly.Space[F], exact Exact[F]) (meter[F], error) {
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

func (m *generalMeter[F]) measure(ctx context.Context, f *Frame[F], dst *assembly.Norms) (err error) {
	for k, term := range m.Terms {
		m.amplitudes[k] = F(term.Signal(f.Time))
	}
	*dst, err = f.Function().Error(ctx, func(p mesh.Point[F]) assembly.Value[F] {
		sum := m.General(p, f.Time)
		for k, term := range m.Terms {
			a, s := m.amplitudes[k], term.Shape(p)
			sum = assembly.Value[F]{U: sum.U + a*s.U, Dx: sum.Dx + a*s.Dx, Dy: sum.Dy + a*s.Dy}
		}
		return sum
	}, assembly.Region{})
	if err != nil {
		return fmt.Errorf("exact solution at time %g: %w", f.Time, err)
	}
	return nil
}

func (m *generalMeter[F]) flush() {}

func (m *generalMeter[F]) close() {}
