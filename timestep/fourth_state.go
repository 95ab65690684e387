package timestep

import (
	"math"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/krylov"
	"github.com/swell/swell/internal/linalg/strips"
	"github.com/swell/swell/internal/simd"
)

// A fourthState is the [State] of a fourthRun, and hides overflows as a
// [shownState] does.
type fourthState[F num.Float] struct {
	run        *fourthRun[F]
	initial    []F // x⁰ at step 0, and nil afterwards
	overflowed bool
}

func (s *fourthState[F]) Values(dst []F, indices []int32) {
	places := s.run.scheme.shown
	if indices == nil {
		for i, place := range places {
			dst[i] = finiteOrZero(s.value(place), &s.overflowed)
		}
	}
	if y := s.run.y; s.initial == nil && s.run.earlierV == nil { // This short loop lets its loads overlap.
		for k, i := range indices {
			dst[k] = y[places[i]]
		}
	} else {
		for k, i := range indices {
			dst[k] = s.value(places[i])
		}
	}
	if s.run.spikes != nil {
		s.run.removeSpikes(dst, indices)
	}
	for k := range indices {
		dst[k] = finiteOrZero(dst[k], &s.overflowed)
	}
}

// value returns x = y + (Δt²/12) Γ ẏ, with a backward difference of second order for ẏ.
func (s *fourthState[F]) value(place int32) F {
	r := s.run
	switch {
	case s.initial != nil:
		return s.initial[place]
	case r.earlierV == nil:
		return r.y[place]
	}
	return r.y[place] + r.scheme.damping.rates[place]*F(r.step/24)*(3*r.v[place]-r.earlierV[place])
}

// Energy returns ½ (vᵀM̃ v/Δt² + yⁿ Ã yⁿ⁻¹), with M̃ = M + ε C W C, Ã = A − ε A W A and
// ε = Δt²/12. The fixed unknowns have no kinetic energy, and a layer is left out.
func (s *fourthState[F]) Energy() float64 {
	r := s.run
	if r.tiles != nil {
		r.tiles.Spread(math.Inf(1)) // Cutting off the waves' precursors would show in the last digits.
	}
	for k := range r.scratch {
		r.scratch[k] = num.Resize(r.scratch[k], len(r.y))
	}
	return finiteOrZero((r.kinetic()/r.step/r.step+r.potential())/2, &s.overflowed)
}

func (r *fourthRun[F]) kinetic() (sum float64) {
	mass, damping := r.scheme.mass, r.scheme.damping
	momentum := r.scratch[0]
	mass.multiply(momentum, r.v)
	if r.weights.layer != nil {
		for k, place := range r.tiles.Inertia.Places {
			if mass.diagonal[place] != 0 {
				momentum[place] -= r.tiles.Inertia.Own[k] * r.v[place]
			}
		}
	}
	if sum = krylov.Dot(momentum, r.v); damping.rates == nil {
		return sum
	}
	friction, response := momentum, r.scratch[1]
	multiply(friction, damping.rates, momentum)
	damping.addRest(friction, 1, r.v)
	r.solver.apply(response, friction, r.weights.predictor, r.step*r.step)
	return sum + krylov.Dot(friction, response)/12
}

func (r *fourthRun[F]) potential() float64 {
	z, force := r.scratch[0], r.scratch[1]
	strips.Mul(r.product, r.scheme.layout, z, r.y)
	r.solver.apply(z, z, r.weights.predictor, r.step*r.step)
	simd.Scale(z, -1.0/12, z)
	simd.Axpy(z, 1, r.y)
	inside := r.product
	if r.weights.layer != nil {
		inside = r.tiles.Inside()
	}
	strips.Mul(inside, r.scheme.layout, force, z)
	return krylov.Dot(force, r.y) - krylov.Dot(force, r.v)
}
