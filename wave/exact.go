package wave

import (
	"context"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/internal/measure"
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

// newMeter returns the meter of errors against e in a space.
func newMeter[F mesh.Float](ctx context.Context, e *Exact[F], space assembly.Space[F]) (measure.Meter[F], error) {
	exact := measure.Exact[F]{General: e.General}
	for _, term := range e.Terms {
		exact.Terms = append(exact.Terms, measure.Term[F]{Shape: term.Shape, Signal: term.Signal})
	}
	return measure.New(ctx, space, exact)
}

// A measuredFrame shows a frame to a meter, without adding to the methods of [Frame].
type measuredFrame[F mesh.Float] Frame[F]

// Values takes the unknowns of the fine space if the solution has a boundary corrector.
func (f *measuredFrame[F]) Values(dst []F, unknowns []int32) {
	if f.corrector == nil {
		f.state.Values(dst, unknowns)
		return
	}
	values := f.Function().Values
	for k, i := range unknowns {
		dst[k] = values[i]
	}
}

func (f *measuredFrame[F]) Function() assembly.Function[F] { return (*Frame[F])(f).Function() }
