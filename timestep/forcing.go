package timestep

import (
	"fmt"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/simd"
)

// A Forcing is a vector that depends on time: the sum of its terms and its
// general part. The zero value is the zero vector.
type Forcing[F float32 | float64] struct {
	Terms []Term[F]
	// General, if not nil, overwrites dst with its part at time t.
	General func(t float64, dst []F) error
}

// A Term is a constant vector times a function of time.
type Term[F float32 | float64] struct {
	Signal func(t float64) float64
	Values []F
	// Indices holds the position of each value. Nil means that Values is the
	// whole vector.
	Indices []int32
}

// Eval stores the vector at time t in dst. If that is not finite, the error
// wraps [assembly.ErrNotFinite] and gives the time.
func (f Forcing[F]) Eval(t float64, dst []F) error {
	if err := f.evalGeneral(t, dst); err != nil {
		return err
	}
	for _, term := range f.Terms {
		amplitude, err := term.amplitude(t)
		if err != nil {
			return err
		}
		term.addTo(dst, amplitude)
	}
	return nil
}

func (f Forcing[F]) evalGeneral(t float64, dst []F) error {
	if f.General == nil {
		clear(dst)
		return nil
	}
	if err := f.General(t, dst); err != nil {
		return err
	}
	if i := num.FirstNonFinite(dst); i >= 0 {
		return fmt.Errorf("%w: entry %d of a forcing is %v at time %g", assembly.ErrNotFinite, i, dst[i], t)
	}
	return nil
}

func (term Term[F]) amplitude(t float64) (F, error) {
	a := F(term.Signal(t))
	if !num.Finite(a) {
		return 0, fmt.Errorf("%w: a signal is %v at time %g", assembly.ErrNotFinite, a, t)
	}
	return a, nil
}

func (term Term[F]) addTo(dst []F, amplitude F) {
	if term.Indices == nil {
		simd.Axpy(dst, amplitude, term.Values)
		return
	}
	for k, i := range term.Indices {
		dst[i] += amplitude * term.Values[k]
	}
}

// check verifies that f is a vector of length n.
func (f Forcing[F]) check(name string, n int) error {
	for k, term := range f.Terms {
		if term.Signal == nil {
			return invalid("term %d of %s has no signal", k, name)
		}
		length := n
		if term.Indices != nil {
			length = len(term.Indices)
		}
		if err := checkVector(fmt.Sprintf("term %d of %s", k, name), term.Values, length); err != nil {
			return err
		}
		for _, i := range term.Indices {
			if i < 0 || int(i) >= n {
				return invalid("term %d of %s has index %d, outside 0 to %d", k, name, i, n-1)
			}
		}
	}
	return nil
}
