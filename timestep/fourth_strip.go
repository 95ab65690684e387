package timestep

import (
	"context"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/linalg/lu"
	"github.com/swell/swell/internal/linalg/strips"
)

// A dampedStrip is the set of unknowns on which the rest R of a [dampingSplit]
// makes the step implicit. Its core is the rows of R, its other members are their
// neighbours in A, and each brings its whole block of the mass.
//
// Let r be the residual of the explicit step, v the last first difference, and
// u = Δt δ₀y. With Â = Δt² A, R̂ = Δt R, Z = Δt Γ and M̂ = M (1 + Z²/12) + Z R̂/6,
// a step solves
//
//	(2 M̂ + Z M + R̂) u − Â p + R̂ q = Δt² r + 2 M̂ v    on the strip,
//	                 M p − R̂ u/12 = 0                 on its core,
//	         M q − (R̂/6 + Â/12) u = −R̂ v/6 − Δt³ ḃ/12   on its core.
//
// The unknowns p and q stand for the products with W, which would fill the matrix.
type dampedStrip struct {
	places []int32 // the core first
	core   int
	held   []int32 // the number of each among the scheme's held places
	rates  []float64
	// The matrices have the members as rows and columns, but A has only the core's rows.
	mass, rest, stiffness *csr.Matrix[float64]
	toFixed               *csr.Matrix[float64] // the rest of those rows of A, with places as columns
}

func newDampedStrip[F num.Float](a strips.Matrix[F], mass *blockMass[F], damping *dampingSplit[F]) *dampedStrip {
	if len(damping.restPlaces) == 0 {
		return nil
	}
	s, number := new(dampedStrip), map[int32]int32{}
	add := func(place int32, _ float64) {
		if _, seen := number[place]; !seen && mass.diagonal[place] != 0 {
			number[place], s.places = int32(len(s.places)), append(s.places, place)
		}
	}
	include := func(places []int32) {
		next := len(s.places)
		for _, place := range places {
			add(place, 0)
		}
		for ; next < len(s.places); next++ {
			mass.each(s.places[next], add)
		}
	}
	include(damping.restPlaces)
	s.core = len(s.places)
	rows := a.Rows(s.places)
	include(rows.Col)

	var masses, rest, stiffness, toFixed csr.Triplets[float64]
	for i, place := range s.places {
		row := int32(i)
		s.rates = append(s.rates, float64(damping.rates[place]))
		mass.each(place, func(column int32, value float64) { masses.Add(row, number[column], value) })
		for _, e := range damping.rest[place] {
			rest.Add(row, number[e.place], e.value)
		}
		if i >= s.core {
			continue
		}
		cols, vals := rows.Row(i)
		for k, column := range cols {
			if j, free := number[column]; free {
				stiffness.Add(row, j, vals[k])
			} else {
				toFixed.Add(row, column, vals[k])
			}
		}
	}
	n := len(s.places)
	s.mass, s.rest = masses.Matrix(n, n), rest.Matrix(n, n)
	s.stiffness, s.toFixed = stiffness.Matrix(s.core, n), toFixed.Matrix(s.core, rows.Cols)
	return s
}

// A stripSolver is the system of a dampedStrip for one length of step, in the unknowns
// (u, p, q). It is immutable.
type stripSolver struct {
	*dampedStrip
	factors lu.Factor[float64]
	history *csr.Matrix[float64] // takes v to its terms of the right-hand side
}

// factor sets up and factors the system for a step. Added is the mass that a layer
// adds at the scheme's held places, or nil.
func (s *dampedStrip) factor(ctx context.Context, step float64, added *csr.Matrix[float64]) (*stripSolver, error) {
	var system, history csr.Triplets[float64]
	n, core := int32(len(s.places)), int32(s.core)
	p, q := n, n+core
	s.mass.Each(func(i, j int32, m float64) {
		z := step * s.rates[i]
		system.Add(i, j, 2*m*dampedDivisor(z))
		history.Add(i, j, 2*m*(1+z*z/12))
		if i < core {
			system.Add(p+i, p+j, m)
			system.Add(q+i, q+j, m)
		}
	})
	if added != nil {
		member := num.Filled(added.Rows, int32(-1))
		for i, number := range s.held {
			member[number] = int32(i)
		}
		added.Each(func(i, j int32, m float64) {
			if member[i] >= 0 {
				system.Add(member[i], member[j], 2*m)
				history.Add(member[i], member[j], 2*m)
			}
		})
	}
	s.rest.Each(func(i, j int32, value float64) {
		r, z := step*value, step*s.rates[i]
		system.Add(i, j, r*(1+z/3))
		history.Add(i, j, r*z/3)
		system.Add(i, q+j, r)
		system.Add(p+i, j, -r/12)
		system.Add(q+i, j, -r/6)
		history.Add(q+i, j, -r/6)
	})
	s.stiffness.Each(func(i, j int32, value float64) {
		system.Add(j, p+i, -step*step*value)
		system.Add(q+i, j, -step*step*value/12)
	})
	size := int(n + 2*core)
	solver := &stripSolver{dampedStrip: s, history: history.Matrix(size, int(n))}
	return solver, solveError(ctx, solver.factors.Compute(ctx, system.Matrix(size, size)), assembly.ErrSingular)
}

// A stripRun is one run's storage for the steps of a damped strip.
type stripRun struct {
	*stripSolver
	v, unknowns, work []float64
	load              []float64 // Δt ḃ on the core, which includes the fixed unknowns' pull
}

func (s *stripSolver) newRun() *stripRun {
	return &stripRun{stripSolver: s, v: make([]float64, len(s.places)), unknowns: make([]float64, s.history.Rows), load: make([]float64, s.core)}
}

// advanceStrip adds the second difference to v and y on the strip, given the negated
// residual at the held places.
func advanceStrip[F num.Float](s *stripRun, y, v, held []F, step float64) {
	for k, place := range s.places {
		s.v[k] = float64(v[place])
	}
	s.history.MulVec(s.unknowns, s.v)
	for k, number := range s.held {
		s.unknowns[k] -= step * step * float64(held[number])
	}
	for k, load := range s.load {
		s.unknowns[len(s.places)+s.core+k] -= step * step * load / 12
	}
	s.factors.Solve(s.unknowns, &s.work)
	for k, place := range s.places {
		e := F(2 * (s.unknowns[k] - s.v[k]))
		v[place], y[place] = v[place]+e, y[place]+e
	}
}
