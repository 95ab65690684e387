package timestep

import (
	"context"
	"slices"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/blocked"
	"github.com/swell/swell/internal/simd"
)

// explicit is what the lumped and the blended scheme share: diagonal mass D and
// damping C.
type explicit[F num.Float] struct {
	base[F]
	mass    []F
	damping []F
	damped  []int32 // the places with damping, ascending
}

func newExplicit[F num.Float](ctx context.Context, s System[F]) (*explicit[F], error) {
	b, err := newBase(ctx, s)
	if err != nil {
		return nil, err
	}
	e := &explicit[F]{base: b, mass: blocked.Arranged(b.stiffness.Layout, s.Mass.RowSums())}
	if s.Damping == nil {
		return e, nil
	}
	e.damping = blocked.Arranged(b.stiffness.Layout, s.Damping.RowSums())
	e.clearFixed(e.damping)
	for p, c := range e.damping {
		if c < 0 {
			return nil, invalid("row %d of the damping matrix sums to %g, so it cannot be lumped; use Leapfrog or CrankNicolson", b.stiffness.Order[p], c)
		}
		if c > 0 {
			e.damped = append(e.damped, int32(p))
		}
	}
	return e, nil
}

func (e *explicit[F]) checkLumpedMass(s System[F]) error {
	for i, p := range e.stiffness.Place {
		if lost := F(100*num.Eps[F]()) * num.Abs(raw(s.Mass).At(i, i)); e.mass[p] > lost {
			continue
		}
		if _, fixed := slices.BinarySearch(s.Fixed, int32(i)); !fixed {
			return invalid("row %d of the mass matrix sums to %g, so it cannot be lumped; use Leapfrog or CrankNicolson", i, e.mass[p])
		}
	}
	return nil
}

// dampedMass returns E = D + Δt C/2, which centred damping puts in the place of D.
func (e *explicit[F]) dampedMass(step float64) []F {
	mass := slices.Clone(e.mass)
	simd.Axpy(mass, F(step/2), e.damping)
	return mass
}

// An explicitRun forms the residual y = A x + C v/Δt − b, chunk by chunk.
type explicitRun[F num.Float] struct {
	*march[F]
	*explicit[F]
	y           []F // zero between steps
	inverseMass []F // 1/E
	weight      []F // the step's share of Δt²/E

	terms      []Term[F] // by place
	amplitudes []F
	general    []F // by index
}

func (e *explicit[F]) start(p Problem[F]) (*explicitRun[F], error) {
	m, err := e.base.start(p)
	if err != nil {
		return nil, err
	}
	l := e.stiffness.Layout
	r := &explicitRun[F]{
		march: m, explicit: e,
		y: make([]F, l.Len()), inverseMass: e.inverse(e.dampedMass(p.Step)), weight: make([]F, l.Len()),
		terms: slices.Clone(p.Load.Terms), amplitudes: make([]F, len(p.Load.Terms)),
	}
	for k, term := range r.terms {
		if term.Indices == nil {
			r.terms[k].Values = blocked.Arranged(l, term.Values)
			continue
		}
		r.terms[k].Indices = slices.Clone(term.Indices)
		for j, i := range term.Indices {
			r.terms[k].Indices[j] = l.Place[i]
		}
	}
	if p.Load.General != nil {
		r.general = make([]F, len(l.Order))
	}
	return r, nil
}

// load evaluates b at step n. Sparse terms go into y at once; the residual pass
// adds the others.
func (r *explicitRun[F]) load(n int) (err error) {
	if n < 2 {
		simd.Scale(r.weight, F(share(n)*r.Step), r.inverseMass)
		simd.Scale(r.weight, F(r.Step), r.weight)
	}
	t := float64(n) * r.Step
	for k, term := range r.terms {
		if r.amplitudes[k], err = term.amplitude(t); err != nil {
			return err
		}
		if term.Indices != nil {
			term.addTo(r.y, -r.amplitudes[k])
		}
	}
	return r.Load.evalGeneral(t, r.general)
}

// residualPass returns the work on one chunk, which hands each strip of y to use
// while it is in the cache.
func (r *explicitRun[F]) residualPass(use func(lo, hi int)) func(chunk int) {
	a, perStep := r.explicit.stiffness, F(1/r.Step)
	finish := func(lo, hi int) {
		for k := range r.terms {
			if term := &r.terms[k]; term.Indices == nil {
				simd.Axpy(r.y[lo:hi], -r.amplitudes[k], term.Values[lo:hi])
			}
		}
		for p := lo; p < min(hi, len(r.general)); p++ {
			r.y[p] -= r.general[a.Order[p]]
		}
		first, _ := slices.BinarySearch(r.damped, int32(lo))
		for _, p := range r.damped[first:] {
			if int(p) >= hi {
				break
			}
			r.y[p] += r.damping[p] * perStep * r.v[p]
		}
		use(lo, hi)
	}
	return func(chunk int) { a.Sweep(r.y, r.x, chunk, finish) }
}

// energy returns ½ (vᵀM v/Δt² + xⁿ A xⁿ⁻¹), given vᵀM v.
func (r *explicitRun[F]) energy(kinetic float64) float64 {
	return (kinetic/r.Step/r.Step + r.form(r.earlier(1), r.explicit.stiffness, r.x)) / 2
}

// weightedSquares returns Σ w x².
func weightedSquares[F num.Float](w, x []F) (sum float64) {
	for p, weight := range w {
		sum += float64(weight) * float64(x[p]) * float64(x[p])
	}
	return sum
}
