// Package trial tries an integrator or a corrector on a tiny problem, before the long
// work of a model starts. It judges by behaviour alone, so a solver that is wrapped in
// a user's type counts as the solver itself.
//
// A user's solver may be written for one problem and fail on any other, even by
// panicking. That is no fault: of all failures, only a bad setting is reported.
package trial

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/corrector"
	"github.com/swell/swell/internal/base/mark"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/timestep"
)

// Traits are what a trial tells of an integrator. The zero value claims nothing.
type Traits struct {
	// Lumps tells that it takes the row sums of mass and damping.
	Lumps bool
	// Leapfrog tells that its stable step is that of leapfrog, 2/√λ.
	Leapfrog bool
	// AlwaysStable tells that any step is stable.
	AlwaysStable bool
	// TrueMass is the share of the true mass in the one that it steps with: 0 for the
	// row sums, 1 for the matrix itself, and between them for a blend.
	TrueMass float64
}

// Integrator returns the traits of in, or the fault in its settings.
func Integrator[F mesh.Float](ctx context.Context, in timestep.Integrator[F]) (Traits, error) {
	// With the stiffness equal to the mass, λ is 1 whether that is lumped or not.
	stableStep := func(mass, stiffness *assembly.Matrix[F]) (step float64, err error) {
		err = attempt(func() error {
			scheme, err := in.Prepare(ctx, timestep.System[F]{Mass: mass, Stiffness: stiffness})
			if err == nil {
				step = scheme.StableStep()
			}
			return err
		})
		return step, err
	}
	// The first mass has a row that sums to zero. An integrator lumps if it refuses
	// that one and takes the second.
	step, err := stableStep(twoByTwo[F](-1), twoByTwo[F](-1))
	refused := err != nil
	if refused {
		step, err = stableStep(twoByTwo[F](1), twoByTwo[F](1))
	}
	if err != nil {
		return Traits{}, verdict(ctx, "Integrator", err)
	}
	traits := Traits{Lumps: refused, Leapfrog: math.Abs(step-2) < 0.05, AlwaysStable: math.IsInf(step, 1), TrueMass: 1}
	if traits.Lumps && traits.Leapfrog {
		// With the row sums for a stiffness, a share ϑ of this mass makes λ = 1 + ¾ϑ.
		rowSums := twoByTwo[F](0)
		rowSums.Val = []F{2, 0, 0, 4}
		shorter, err := stableStep(twoByTwo[F](1), rowSums)
		if err != nil {
			return Traits{Lumps: true}, ctx.Err()
		}
		traits.TrueMass = (step*step/(shorter*shorter) - 1) / 0.75
	}
	return traits, nil
}

// Corrector returns the fault in the settings of c, if it has one.
func Corrector[F mesh.Float](ctx context.Context, c corrector.Corrector[F]) error {
	patch := &corrector.Patch[F]{
		Stiffness:       twoByTwo[F](-1),
		Constraint:      &assembly.Matrix[F]{Rows: 1, Cols: 2, RowStart: []int{0, 2}, Col: []int32{0, 1}, Val: []F{0.5, 0.5}},
		CoarseStiffness: &assembly.Matrix[F]{Rows: 1, Cols: 1, RowStart: []int{0, 1}, Col: []int32{0}, Val: []F{1}},
		Loads:           [][]F{{1, 0}},
	}
	return verdict(ctx, "Corrector", attempt(func() error {
		_, err := c.Solve(ctx, patch, [][]F{{0, 0}})
		return err
	}))
}

// twoByTwo returns a positive definite matrix with the given entry off its diagonal.
func twoByTwo[F mesh.Float](coupling F) *assembly.Matrix[F] {
	return &assembly.Matrix[F]{Rows: 2, Cols: 2, RowStart: []int{0, 2, 4}, Col: []int32{0, 1, 0, 1}, Val: []F{1, coupling, coupling, 3}}
}

// attempt calls f, and returns a panic in it as an error.
func attempt(f func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v", cause)
		}
	}()
	return f()
}

// verdict returns what the failure of a trial means for the named field of a setup.
func verdict(ctx context.Context, field string, err error) error {
	if errors.Is(err, mark.ErrSetting) {
		return fmt.Errorf("%s: %w", field, err)
	}
	return ctx.Err()
}
