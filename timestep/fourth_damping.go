package timestep

import (
	"math"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/linalg/strips"
)

// With damping, ε = Δt²/12 and δ₀ for the centred first difference, removing the leading
// error of leapfrog gives
//
//	(M + ε C W C) δ²x + (C + ε (C W A − A W C)) δ₀x + (A − ε A W A) x = b + ε (b̈ − A W b + C W ḃ).
//
// The new mass is no less than M and the new term in δ₀x is skew, so the energy cannot
// grow, at the same step as without damping. But the skew term makes the step implicit.
//
// Where C = Γ M with a diagonal Γ, the skew term and that in ḃ go away if one steps
// y = x − ε Γ ẋ in the place of x. That is accurate while Δt Γ is small, as it is
// for damping in the volume. On an absorbing side it is not, so the rest of C keeps
// its skew term.

// A dampingSplit writes the damping of the free unknowns as Γ M + R. Γ has one
// common value wherever M or R couples unknowns, so that it commutes with both.
type dampingSplit[F num.Float] struct {
	rates           []F     // Γ by place; nil without damping
	common, fastest float64 // of the rates
	rest            map[int32][]restEntry
	restPlaces      []int32 // the rows that R has
	toFixed         []fixedEntry[F]
}

type restEntry struct {
	place int32
	value float64
}

// dampedDivisor returns the factor of M δ²x in a step, for the rate γ and z = γ Δt.
func dampedDivisor(z float64) float64 { return 1 + z/2 + z*z/12 }

func splitDamping[F num.Float](s System[F], l *strips.Layout, mass *blockMass[F]) *dampingSplit[F] {
	d := &dampingSplit[F]{rest: map[int32][]restEntry{}}
	if s.Damping == nil {
		return d
	}
	c := raw(s.Damping)
	d.rates, d.common, d.toFixed = strips.Arranged[F](l, nil), math.Inf(1), fixedEntries(c, s.Fixed, l)
	inBlock := make([]bool, l.Len())
	for _, place := range mass.places {
		inBlock[place] = true
	}
	var coupled []int32
	for i, place := range l.Place {
		switch {
		case mass.diagonal[place] == 0:
		case inBlock[place] || !isDiagonalRow(c, i):
			coupled = append(coupled, int32(i))
		default:
			d.rates[place] = c.At(i, i) / mass.diagonal[place]
			d.common, d.fastest = min(d.common, float64(d.rates[place])), max(d.fastest, float64(d.rates[place]))
		}
	}
	if math.IsInf(d.common, 1) {
		d.common = 0
	}
	rest := csr.Add(mass.freeRows(c, coupled, l).Sorted(), -d.common, mass.freeRows(raw(s.Mass), coupled, l).Sorted())
	for row, i := range coupled {
		place := l.Place[i]
		d.rates[place] = F(d.common)
		cols, vals := rest.Row(row)
		for k, j := range cols {
			rounding := 64 * num.Eps[F]() * d.common * math.Sqrt(float64(mass.diagonal[place])*float64(mass.diagonal[j]))
			if math.Abs(vals[k]) > rounding {
				d.rest[place] = append(d.rest[place], restEntry{j, vals[k]})
			}
		}
		if d.rest[place] != nil {
			d.restPlaces = append(d.restPlaces, place)
		}
	}
	return d
}

func isDiagonalRow[F num.Float](a *csr.Matrix[F], i int) bool {
	cols, vals := a.Row(i)
	for k, j := range cols {
		if int(j) != i && vals[k] != 0 {
			return false
		}
	}
	return true
}

// addRest adds scale R x to y.
func (d *dampingSplit[F]) addRest(y []F, scale float64, x []F) {
	for _, place := range d.restPlaces {
		var sum float64
		for _, e := range d.rest[place] {
			sum += e.value * float64(x[e.place])
		}
		y[place] += F(scale * sum)
	}
}
