package timestep

import (
	"context"

	"github.com/swell/swell/internal/base/mark"

	"github.com/swell/swell/assembly"
)

var (
	// ErrInvalid marks a system, a problem or a setting that cannot be used.
	ErrInvalid = mark.Input("invalid time stepping")
	// ErrUnstable marks a step above the stable one.
	ErrUnstable = mark.Input("unstable time step")
)

// A System holds the matrices of M ẍ + C ẋ + A x = b. All are symmetric and
// positive semi-definite, and M is definite. A scheme may keep them, so they must
// not change afterwards. In float32, a stiffness matrix that should map constants to
// zero must do so exactly, as those of package assembly do, or long runs may grow.
type System[F float32 | float64] struct {
	Mass, Stiffness *assembly.Matrix[F]
	Damping         *assembly.Matrix[F] // nil for none
	// Operator may stand in the place of Stiffness, for [FourthOrder] only.
	Operator *assembly.Operator[F]
	// Fixed lists, ascending, the unknowns that follow Problem.Boundary instead
	// of their equations.
	Fixed []int32
}

// A Problem is the data of one run, from time 0 to Steps·Step.
type Problem[F float32 | float64] struct {
	Step  float64
	Steps int
	// Initial and Velocity are x and ẋ at time 0. Nil means zero. At the fixed
	// unknowns, Boundary overrides Initial, and Velocity should be its rate of
	// change: any difference acts as a blow in the first step.
	Initial, Velocity []F
	// Acceleration is ẍ at time 0. Nil means that it follows from the equation.
	Acceleration []F
	// Load is b.
	Load Forcing[F]
	// Boundary has an entry for each fixed unknown, in their order.
	Boundary Forcing[F]
}

// An Integrator is a method of time stepping.
type Integrator[F float32 | float64] interface {
	// Prepare does the work that all runs on s share. It may be called for several
	// systems: package wave first tries it on tiny ones, to find bad settings early
	// and to learn whether it lumps and what limits its step.
	Prepare(ctx context.Context, s System[F]) (Scheme[F], error)
}

// A Scheme is an integrator prepared for a system. It is safe for concurrent use.
type Scheme[F float32 | float64] interface {
	// StableStep returns the longest step that is sure to be stable, or +Inf.
	StableStep() float64
	// Run calls observe, if not nil, for each step from 0 to p.Steps, on the
	// caller's goroutine. An error from it ends the run and is returned.
	Run(ctx context.Context, p Problem[F], observe Observer[F]) error
}

// An Observer receives the state after a number of steps.
type Observer[F float32 | float64] func(step int, state State[F]) error

// A State is the solution at one step. It is valid until the observer returns.
//
// The schemes of this package never show an infinity or NaN. A run whose solution
// overflows ends before that step is observed. If only the energy overflows, it is
// given as zero, and the run ends with the same error when the observer returns.
type State[F float32 | float64] interface {
	// Values stores the unknowns with the given indices in dst, or all if indices
	// is nil.
	Values(dst []F, indices []int32)
	// Energy returns the scheme's discrete energy over the last step, or at step
	// 0 over the first.
	Energy() float64
}
