package timestep

import (
	"context"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/linalg/blocked"
	"github.com/swell/swell/internal/linalg/krylov"
	"github.com/swell/swell/internal/simd"
)

// A stepper is the part of a run that differs from scheme to scheme.
type stepper[F num.Float] interface {
	// advance adds the second difference at step n, times differenceWeight(n), to
	// the loop's v, and sets next = x + v. It may leave anything at the fixed
	// unknowns, as the loop overwrites them.
	advance(ctx context.Context, n int) error
	// energy returns the value of [State.Energy].
	energy() float64
}

// A timeLoop is the part of a run that the schemes of second order share. Each step
// finds the second difference e = xⁿ⁺¹ − 2xⁿ + xⁿ⁻¹ and sets v += e, x += v. The
// first starts from v = Δt ẋ and adds only e/2, which is the Taylor step.
type timeLoop[F num.Float] struct {
	system  *orderedSystem[F]
	problem Problem[F]
	team    *parallel.Team
	product *blocked.Multiplier[F]

	x, next []F // xⁿ, and room for xⁿ⁺¹
	v       []F // the first difference xⁿ − xⁿ⁻¹
	guard   overflowGuard

	// These two have an entry for each fixed unknown, in the order of System.Fixed.
	fixedNext             []F // the values at the next step
	fixedSecondDifference []F // the e that leads to those values

	earlierX, image []F // scratch space for energies
}

// newTimeLoop checks p and sets up its initial state. The caller closes the team.
func newTimeLoop[F num.Float](system *orderedSystem[F], p Problem[F]) (*timeLoop[F], error) {
	layout, fixed := system.stiffness.Layout, len(system.fixedPositions)
	if err := p.check(len(layout.Order), fixed, system.stableStep); err != nil {
		return nil, err
	}
	l := &timeLoop[F]{
		system: system, problem: p, guard: newOverflowGuard[F](system.largestEntry),
		x: blocked.Arranged(layout, p.Initial), next: make([]F, layout.Len()), v: blocked.Arranged(layout, p.Velocity),
		fixedNext: make([]F, fixed), fixedSecondDifference: make([]F, fixed),
	}
	simd.Scale(l.v, F(p.Step), l.v)
	if err := p.Boundary.Eval(0, l.fixedNext); err != nil {
		return nil, err
	}
	for k, position := range system.fixedPositions {
		l.x[position] = l.fixedNext[k]
	}
	l.team = parallel.NewTeam(layout.Chunks())
	l.product = blocked.NewMultiplier[F](layout, l.team)
	return l, nil
}

// differenceWeight returns the part of the second difference that step n adds to
// the first: half in the Taylor step, and all of it afterwards.
func differenceWeight(n int) float64 {
	if n == 0 {
		return 0.5
	}
	return 1
}

// run takes all the steps, and shows each to the observer.
func (l *timeLoop[F]) run(ctx context.Context, s stepper[F], observe Observer[F]) error {
	if observe == nil {
		observe = func(int, State[F]) error { return nil }
	}
	state := &shownState[F]{positions: l.system.stiffness.Place, stepper: s}
	show := func(step int, values []F) error {
		state.values = values
		err := observe(step, state)
		if state.overflowed {
			return overflow[F](float64(step) * l.problem.Step)
		}
		return err
	}
	for n := range l.problem.Steps {
		if err := l.step(ctx, s, n); err != nil {
			return err
		}
		if n == 0 {
			// The energy at step 0 is that over the first step, so step 0 is shown
			// only now. The swap of x and next has left its values in next.
			if err := show(0, l.next); err != nil {
				return err
			}
		}
		if err := show(n+1, l.x); err != nil {
			return err
		}
	}
	return nil
}

// step goes from xⁿ to xⁿ⁺¹.
func (l *timeLoop[F]) step(ctx context.Context, s stepper[F], n int) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	dt := l.problem.Step
	t := float64(n+1) * dt
	if err := l.problem.Boundary.Eval(t, l.fixedNext); err != nil {
		return err
	}
	l.guard.note(largestMagnitude(l.fixedNext))
	// The fixed unknowns act on their neighbours through the mass as well, so the
	// schemes need their second difference.
	for k, p := range l.system.fixedPositions {
		l.fixedSecondDifference[k] = (l.fixedNext[k] - l.x[p] - l.v[p]) / F(differenceWeight(n))
	}
	if n == 0 && l.problem.Acceleration != nil {
		simd.Axpy(l.v, F(dt*dt/2), blocked.Arranged(l.system.stiffness.Layout, l.problem.Acceleration))
		l.move()
	} else if err := s.advance(ctx, n); err != nil {
		return err
	}
	for k, p := range l.system.fixedPositions {
		l.next[p], l.v[p] = l.fixedNext[k], l.fixedNext[k]-l.x[p]
	}
	l.x, l.next = l.next, l.x
	if l.guard.due(n, l.problem.Steps) {
		largest := largestMagnitude(l.x)
		if !(largest <= largestValue[F]()) {
			return overflow[F](t)
		}
		l.guard.note(largest)
	}
	return nil
}

// move sets next = x + v.
func (l *timeLoop[F]) move() {
	copy(l.next, l.x)
	simd.Axpy(l.next, 1, l.v)
}

// bilinear returns yᵀA x.
func (l *timeLoop[F]) bilinear(y []F, a *blocked.Matrix[F], x []F) float64 {
	l.image = num.Resize(l.image, len(x))
	l.product.Mul(l.image, a, x)
	return krylov.Dot(y, l.image)
}

// earlier returns the solution a fraction of a step ago, x − fraction·v. The result
// is valid until the next call.
func (l *timeLoop[F]) earlier(fraction F) []F {
	l.earlierX = append(l.earlierX[:0], l.x...)
	simd.Axpy(l.earlierX, -fraction, l.v)
	return l.earlierX
}

// leapfrogEnergy returns ½ (vᵀM v/Δt² + xⁿ A xⁿ⁻¹), which leapfrog conserves with
// any mass M. The argument is vᵀM v.
func (l *timeLoop[F]) leapfrogEnergy(kinetic float64) float64 {
	dt := l.problem.Step
	return (kinetic/dt/dt + l.bilinear(l.earlier(1), l.system.stiffness, l.x)) / 2
}
