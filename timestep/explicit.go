package timestep

import (
	"context"
	"slices"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/blocked"
	"github.com/swell/swell/internal/simd"
)

// A diagonalSystem is what the lumped and the blended scheme share: a system whose
// mass D and damping C are the row sums of the true ones.
type diagonalSystem[F num.Float] struct {
	*orderedSystem[F]
	mass            []F
	damping         []F     // nil for none
	dampedPositions []int32 // where damping is not zero, ascending
}

func newDiagonalSystem[F num.Float](ctx context.Context, s System[F]) (*diagonalSystem[F], error) {
	ordered, err := newOrderedSystem(ctx, s)
	if err != nil {
		return nil, err
	}
	layout := ordered.stiffness.Layout
	d := &diagonalSystem[F]{orderedSystem: ordered, mass: blocked.Arranged(layout, s.Mass.RowSums())}
	if s.Damping == nil {
		return d, nil
	}
	d.damping = blocked.Arranged(layout, s.Damping.RowSums())
	d.clearFixed(d.damping)
	for p, c := range d.damping {
		if c < 0 {
			return nil, invalid("row %d of the damping matrix sums to %g, so it cannot be lumped; use Leapfrog or CrankNicolson", layout.Order[p], c)
		}
		if c > 0 {
			d.dampedPositions = append(d.dampedPositions, int32(p))
		}
	}
	return d, nil
}

// checkLumpedMass verifies that each free unknown has a lumped mass that is positive
// by more than the rounding error of its row's sum.
func (d *diagonalSystem[F]) checkLumpedMass(s System[F]) error {
	for i, p := range d.stiffness.Place {
		if rounding := F(100*num.Eps[F]()) * num.Abs(raw(s.Mass).At(i, i)); d.mass[p] > rounding {
			continue
		}
		if _, fixed := slices.BinarySearch(s.Fixed, int32(i)); !fixed {
			return invalid("row %d of the mass matrix sums to %g, so it cannot be lumped; use Leapfrog or CrankNicolson", i, d.mass[p])
		}
	}
	return nil
}

// dampedMass returns E = D + Δt C/2, which centred damping puts in the place of D.
func (d *diagonalSystem[F]) dampedMass(step float64) []F {
	mass := slices.Clone(d.mass)
	simd.Axpy(mass, F(step/2), d.damping)
	return mass
}

// A residual forms y = A x + C v/Δt − b for one run of an explicit scheme. The
// lumped scheme's second difference is −Δt² E⁻¹ y.
type residual[F num.Float] struct {
	system *diagonalSystem[F]
	loop   *timeLoop[F]

	y           []F // products add to it, so whoever uses it leaves it zero
	inverseMass []F // E⁻¹
	weight      []F // Δt² E⁻¹ times the step's differenceWeight

	terms      []Term[F] // those of the load, with positions for indices
	amplitudes []F       // the value of each term's signal at this step
	termSizes  []float64 // the largest magnitude in each term
	loadGain   float64   // the largest factor from a load to the change that it makes, or 1
	general    []F       // the load's general part at this step, by index
}

func newResidual[F num.Float](system *diagonalSystem[F], loop *timeLoop[F]) *residual[F] {
	layout, load := system.stiffness.Layout, loop.problem.Load
	r := &residual[F]{
		system: system, loop: loop,
		y: make([]F, layout.Len()), inverseMass: system.inverse(system.dampedMass(loop.problem.Step)), weight: make([]F, layout.Len()),
		terms: slices.Clone(load.Terms), amplitudes: make([]F, len(load.Terms)),
	}
	r.loadGain = max(1, loop.problem.Step*loop.problem.Step*largestMagnitude(r.inverseMass))
	for k, term := range r.terms {
		r.termSizes = append(r.termSizes, largestMagnitude(term.Values))
		if term.Indices == nil {
			r.terms[k].Values = blocked.Arranged(layout, term.Values)
			continue
		}
		r.terms[k].Indices = slices.Clone(term.Indices)
		for j, i := range term.Indices {
			r.terms[k].Indices[j] = layout.Place[i]
		}
	}
	if load.General != nil {
		r.general = make([]F, len(layout.Order))
		loop.guard.everyStep = true // a search costs little beside such a load
	}
	return r
}

// beginStep evaluates the load at step n. Sparse terms go into y at once, and the
// pass adds the others.
func (r *residual[F]) beginStep(n int) (err error) {
	dt := r.loop.problem.Step
	if n < 2 { // the weight is the same from step 1 on
		// Two factors of Δt in turn, as its square may underflow float32.
		simd.Scale(r.weight, F(differenceWeight(n)*dt), r.inverseMass)
		simd.Scale(r.weight, F(dt), r.weight)
	}
	t := float64(n) * dt
	for k, term := range r.terms {
		if r.amplitudes[k], err = term.amplitude(t); err != nil {
			return err
		}
		r.loop.guard.note(float64(num.Abs(r.amplitudes[k])) * r.termSizes[k] * r.loadGain)
		if term.Indices != nil {
			term.addTo(r.y, -r.amplitudes[k])
		}
	}
	return r.loop.problem.Load.evalGeneral(t, r.general)
}

// pass returns a worker's job on one chunk of rows. It completes y a strip at a time,
// and hands the positions lo to hi of each strip to use while they are in the cache.
func (r *residual[F]) pass(use func(lo, hi int)) func(chunk int) {
	loop, a, inverseStep := r.loop, r.system.stiffness, F(1/r.loop.problem.Step)
	damping, damped := r.system.damping, r.system.dampedPositions
	finish := func(lo, hi int) {
		for k := range r.terms {
			if term := &r.terms[k]; term.Indices == nil {
				simd.Axpy(r.y[lo:hi], -r.amplitudes[k], term.Values[lo:hi])
			}
		}
		for p := lo; p < min(hi, len(r.general)); p++ {
			r.y[p] -= r.general[a.Order[p]]
		}
		first, _ := slices.BinarySearch(damped, int32(lo))
		for _, p := range damped[first:] {
			if int(p) >= hi {
				break
			}
			r.y[p] += damping[p] * inverseStep * loop.v[p]
		}
		use(lo, hi)
	}
	return func(chunk int) { a.Sweep(r.y, loop.x, chunk, finish) }
}

// weightedSquares returns Σ w x².
func weightedSquares[F num.Float](w, x []F) (sum float64) {
	for p, weight := range w {
		sum += float64(weight) * float64(x[p]) * float64(x[p])
	}
	return sum
}
