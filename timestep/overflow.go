package timestep

import (
	"fmt"
	"math"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/num"
)

func overflow[F num.Float](t float64) error {
	return fmt.Errorf("%w: the solution overflows %s by time %g; scale the data down", assembly.ErrNotFinite, num.Name[F](), t)
}

// largestValue is the magnitude above which a solution counts as having overflowed.
// It leaves observers room to interpolate.
func largestValue[F num.Float]() float64 {
	if num.Single[F]() {
		return math.MaxFloat32 / 16
	}
	return math.MaxFloat64 / 16
}

// largestMagnitude returns the largest |xᵢ|, or NaN if x has one.
func largestMagnitude[F num.Float](x []F) float64 {
	var largest F
	for _, v := range x {
		if v <= largest && v >= -largest {
			continue
		}
		if largest = num.Abs(v); !num.Finite(v) {
			break
		}
	}
	return float64(largest)
}

// An overflowGuard finds an overflow before an observer can see it. A search of the
// solution at every step would slow the explicit schemes. But a stable scheme cannot
// gain ten orders of magnitude in a few steps unless its data do, so the guard searches
// seldom while the solution and the data are that far from overflowing.
type overflowGuard struct {
	safe      float64 // the magnitude up to which a value, and A times it, is that far
	everyStep bool
}

// stepsPerSearch keeps the search a small part of the work.
const stepsPerSearch = 64

// newOverflowGuard returns a guard for a system whose matrices have no entry above
// the given one.
func newOverflowGuard[F num.Float](largestEntry float64) overflowGuard {
	return overflowGuard{safe: largestValue[F]() / 1e10 / max(1, largestEntry)}
}

// note takes the magnitude of the solution, or of a change that data make to it.
func (g *overflowGuard) note(magnitude float64) {
	g.everyStep = g.everyStep || !(magnitude <= g.safe)
}

// due reports whether the solution must be searched after step n of so many.
func (g *overflowGuard) due(n, steps int) bool {
	return g.everyStep || n%stepsPerSearch == 0 || n+1 == steps
}

// A shownState is the [State] that observers receive. It is the second defence, for
// an energy that overflows before the solution does, and for the growth of a system
// that is not semi-definite. It hands out zero in the place of a value that is not
// finite, and the run fails as soon as the observer returns.
type shownState[F num.Float] struct {
	values     []F
	positions  []int32 // of each index in values
	stepper    stepper[F]
	overflowed bool
}

func (s *shownState[F]) Values(dst []F, indices []int32) {
	if indices == nil {
		for i, p := range s.positions {
			dst[i] = finiteOrZero(s.values[p], &s.overflowed)
		}
	}
	for k, i := range indices {
		dst[k] = finiteOrZero(s.values[s.positions[i]], &s.overflowed)
	}
}

func (s *shownState[F]) Energy() float64 { return finiteOrZero(s.stepper.energy(), &s.overflowed) }

func finiteOrZero[F num.Float](x F, overflowed *bool) F {
	if num.Finite(x) {
		return x
	}
	*overflowed = true
	return 0
}
