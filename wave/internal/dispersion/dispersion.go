// Package dispersion estimates the error that a wave gathers as it travels.
//
// With elements of degree p and steps Δt, a wave of angular frequency ω has a speed
// that is off by the fraction
//
//	δ = a ω^(2p) + b (ωΔt)²,
//
// where a depends on the triangles and the direction, and b on the integrator. After a
// time T its phase is off by ωTδ. The estimate is the mean square of that over the
// wave's spectrum. It leaves out errors that do not grow with the distance.
package dispersion

import (
	"math"

	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/internal/medium"
)

// directions is the number of directions of travel, evenly spaced over half a turn.
const directions = 24

// A Scheme describes an integrator of second order.
type Scheme struct {
	// TrueMass is 0 for the lumped mass, 1 for the true one, and between them for a blend.
	TrueMass float64
	// Lead is the relative error of the speed over (ωΔt)²: 1/24 for leapfrog, and
	// −1/12 for Crank–Nicolson.
	Lead float64
}

// A Relation gives the error of the speed of waves in a space, under a scheme.
type Relation struct {
	degree   int
	lead     float64
	space    [directions]float64 // a, by direction
	turning  [directions]float64 // a, for a wave that only starts in that direction
	slowness float64             // the mean of 1/c
}

// New returns the relation for elements of a degree on m, from samples of its triangles.
// Each counts by its area over its speed, as a wave lingers where it is slow.
func New[F mesh.Float](m *mesh.Mesh[F], samples []medium.Sample, degree int, scheme Scheme) *Relation {
	r := &Relation{degree: degree, lead: scheme.Lead}
	var weights, areas float64
	for _, sample := range samples {
		area := m.Area(sample.Triangle)
		weight := area / sample.Speed
		weights, areas = weights+weight, areas+area
		for d, direction := range unitVectors {
			stiffness, mass := deficits(m.Points(sample.Triangle), area, direction)
			stiffness, mass = stiffness/(sample.Speed*sample.Speed), mass/(sample.Speed*sample.Speed)
			if degree == 1 {
				r.space[d] += weight * (scheme.TrueMass*mass - stiffness) / 2
			} else {
				// The triangle counts as the interval that disperses as much at degree 1,
				// where mass − stiffness is (h/c)²/12.
				r.space[d] += weight * intervalConstant(degree) * math.Pow(12*(mass-stiffness), float64(degree))
			}
		}
	}
	mean := 0.0
	for d := range r.space {
		r.space[d] /= weights
		mean += r.space[d] / directions
	}
	// Echoes turn a wave, which evens out about half of the difference between directions.
	for d, a := range r.space {
		r.turning[d] = (a + mean) / 2
	}
	r.slowness = weights / areas
	return r
}

var unitVectors = func() (n [directions][2]float64) {
	for d := range n {
		n[d][1], n[d][0] = math.Sincos(math.Pi * float64(d) / directions)
	}
	return n
}()

// deficits describes linear elements on the lattice of copies of a triangle. For a plane
// wave of wavenumber k along n, the stiffness is 1 − k²·stiffness times the exact one,
// and the true mass is 1 − k²·mass times the lumped one.
func deficits[F mesh.Float](z [3]mesh.Point[F], area float64, n [2]float64) (stiffness, mass float64) {
	for i := range z {
		ux, uy := z[(i+1)%3].Sub(z[i])
		vx, vy := z[(i+2)%3].Sub(z[i])
		// The edge opposite vertex i couples its ends by half the cotangent there.
		coupling := (ux*vx + uy*vy) / (4 * area)
		along := n[0]*(vx-ux) + n[1]*(vy-uy)
		stiffness += coupling * along * along * along * along / (12 * area)
		mass += along * along / 12
	}
	return stiffness, mass
}

// intervalConstant returns (p!/(2p)!)²/(4p + 2). Times (kh)^(2p), it is the relative
// error of the speed for elements of degree p with their true mass, on intervals of length h.
func intervalConstant(p int) float64 {
	ratio := math.Gamma(float64(p+1)) / math.Gamma(float64(2*p+1))
	return ratio * ratio / float64(4*p+2)
}

// CrossingTime returns about how long a wave takes over a distance.
func (r *Relation) CrossingTime(distance float64) float64 { return distance * r.slowness }

// A Journey is how a wave has travelled.
type Journey struct {
	Time float64
	// Straight tells that it kept to the direction of Angle. Otherwise all count alike.
	Straight bool
	Angle    float64
}

// An Estimate holds relative errors in the mean square. Those of the elements alone and
// of the steps alone may cancel in the total.
type Estimate struct{ Total, Space, Time float64 }

// Error returns the error of a wave that has made a journey in steps of the given length.
func (r *Relation) Error(s Spectrum, j Journey, step float64) Estimate {
	space := r.turning[:]
	if j.Straight {
		d := (int(math.Round(j.Angle/math.Pi*directions))%directions + directions) % directions
		space = r.space[d : d+1]
	}
	var sum Estimate
	var power float64
	for k, p := range s.power {
		omega := float64(k) * s.spacing
		rise, inTime := math.Pow(omega, float64(2*r.degree)), r.lead*(omega*step)*(omega*step)
		for _, a := range space {
			sum.Total += p * misfit(omega*j.Time*(a*rise+inTime))
			sum.Space += p * misfit(omega*j.Time*a*rise)
			sum.Time += p * misfit(omega*j.Time*inTime)
			power += p
		}
	}
	if power == 0 {
		return Estimate{}
	}
	return Estimate{math.Sqrt(sum.Total / power), math.Sqrt(sum.Space / power), math.Sqrt(sum.Time / power)}
}

// misfit returns the squared relative distance of two waves that differ by a phase: its
// square if it is small, and at most 2, as for waves that are unrelated.
func misfit(phase float64) float64 { return min(phase*phase, 2) }
