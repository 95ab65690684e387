package timestep

import (
	"slices"

	"github.com/swell/swell/internal/linalg/strips"
	"github.com/swell/swell/internal/simd"
)

// derivatives holds the stencils for Δtᵏ times the k-th derivative, as accurate as five
// steps allow.
var derivatives = [...]stencil{
	current, firstDifference.plus(-1.0/6, thirdDifference), secondDifference.plus(-1.0/12, fourthDifference), thirdDifference, fourthDifference,
}

// start takes the first step, by Taylor's series to the fourth derivative. The equation
// gives each derivative from the two before it. It leaves x⁰ in z.
func (r *fourthRun[F]) start(p Problem[F]) {
	s := r.scheme
	var x [len(derivatives)][]F // Δtᵏ times the k-th derivative
	scale := 1.0
	for k, given := range [len(x)][]F{p.Initial, p.Velocity, p.Acceleration} {
		if x[k] = strips.Arranged(s.layout, given); given != nil {
			simd.Scale(x[k], F(scale), x[k])
		} else if k >= 2 {
			r.load.choose(0, &loadForm{derivatives[k-2], derivatives[k], derivatives[k-1]})
			r.accelerate(x[k], x[k-2], x[k-1])
		}
		for _, place := range s.fixed {
			x[k][place] = 0
		}
		r.load.setFixed(x[k], s.fixed, 0, derivatives[k])
		scale *= r.step
	}

	r.z, r.v, r.y = x[0], x[4], x[3]
	if s.damping.fastest > 0 {
		r.earlierV = slices.Clone(x[1])
		simd.Axpy(r.earlierV, -1.0/2, x[2])
		simd.Axpy(r.earlierV, 1.0/6, x[3])
	}
	for place := range r.v {
		velocity := x[1][place] + (x[2][place] + x[3][place]/2) // at step 1
		change := x[1][place] + (x[2][place]/2 + (x[3][place]/6 + x[4][place]/24))
		var lag F
		if r.earlierV != nil {
			lag = s.damping.rates[place] * F(r.step/12)
		}
		r.v[place], r.y[place] = change-lag*(velocity-x[1][place]), x[0][place]+change-lag*velocity
	}
}

// accelerate sets dst = Δt² W (B − A x − C v/Δt), for the load that has been chosen.
func (r *fourthRun[F]) accelerate(dst, x, v []F) {
	s := r.scheme
	r.product.Apply(x, func(strip int, product []F) {
		r.load.subtractFrom(product, strip)
		simd.Scale(dst[s.layout.Starts[strip]:], -1, product)
	})
	s.damping.addRest(dst, -1/r.step, v)
	r.solver.apply(dst, dst, r.weights.predictor, r.step*r.step)
	if s.damping.rates != nil {
		simd.AddProduct(dst, dst, F(-r.step), s.damping.rates, v)
	}
	// On a side that damps within a fraction of a step, the series would blow up any
	// misfit of the data. Such a side hardly moves, so its derivatives can be faded out.
	const stiff = 4
	for _, place := range s.damping.restPlaces {
		var z float64
		for _, e := range s.damping.rest[place] {
			if e.place == place {
				z = e.value * r.step / float64(s.mass.diagonal[place])
			}
		}
		if z > stiff {
			dst[place] *= F(stiff * stiff / (z * z))
		}
	}
}

// confine tells a tiled stiffness where the waves start, once the first step has
// been taken.
func (r *fourthRun[F]) confine() {
	if r.tiles == nil || r.load.general != nil {
		return
	}
	isSource := make([]bool, len(r.y))
	for place := range isSource {
		isSource[place] = r.y[place] != 0 || r.v[place] != 0
	}
	for _, d := range r.load.dense {
		for place, value := range d.values {
			isSource[place] = isSource[place] || value != 0
		}
	}
	for strip, start := range r.scheme.layout.Starts[:r.scheme.layout.Strips()] {
		for _, item := range r.load.sparse.In(strip) {
			isSource[start+int(item.Offset)] = true
		}
	}
	for k := 0; r.load.boundary != nil && k < len(r.scheme.fixed); k++ {
		isSource[r.scheme.fixed[k]] = true
	}
	r.tiles.Confine(isSource, r.scheme.held)
}
