package exact

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/integrate/quad"
)

// Lamb is the half-plane y ≤ 0 under a free surface, on which either point may lie.
// To the direct waves it adds the reflections of the source's plane waves, as an
// integral over their slowness along the surface. The shear speed must be below
// 0.85 of the other.
func (s Solid) Lamb(source Source, receiver Point) Motion {
	direct, offset := s.Free(source, receiver), receiver.X-source.At.X
	side := complex(math.Copysign(1, offset), 0)
	distance := math.Abs(offset) - source.At.Y - receiver.Y
	var nodes, weights [10]float64
	quad.Legendre{}.FixedLocations(nodes[:], weights[:], 0, 1)
	return func(omega float64) [2]complex128 {
		u, path := direct(omega), s.slownessPath(omega*distance)
		for k, from := range path[:len(path)-1] {
			step := path[k+1] - from
			for q, node := range nodes {
				for c, value := range s.reflections(source, receiver, omega, side*(from+step*complex(node, 0))) {
					u[c] += value * step * complex(weights[q], 0)
				}
			}
		}
		return u
	}
}

// slownessPath returns the corners of a polygon that replaces the real axis, for an
// integrand like e^(i p rate). It comes down to the origin, passes just below the
// branch points and Rayleigh's pole, and rises again, so that the integrand decays
// at both ends.
func (s Solid) slownessPath(rate float64) []complex128 {
	gap, beyond := min(0.2/s.Speed, 2/rate), 1.8/s.ShearSpeed
	path := []complex128{0}
	for x := gap; x < beyond+2*gap; x += 2 * gap {
		path = append(path, complex(x, -gap))
	}
	last := path[len(path)-1]
	for d := gap; d < beyond+80/rate; d = 1.4*d + gap {
		path = append(append([]complex128{complex(-d, d)}, path...), last+complex(d, d))
	}
	return path
}

// reflections returns the displacement that the source's plane waves of slowness p
// leave at the receiver after they have met the surface, for each unit of p.
func (s Solid) reflections(source Source, receiver Point, omega float64, p complex128) (u [2]complex128) {
	iw := complex(0, omega)
	var traction [2]complex128
	for kind, speed := range [...]float64{s.Speed, s.ShearSpeed} {
		w := s.wave(kind, p, 1)
		var strength complex128
		for j, m := range source.Moment {
			strength += w.Amplitude[j] * (complex(source.Force[j], 0) - iw*(complex(m[0], 0)*p+complex(m[1], 0)*w.Slowness[1]))
		}
		strength *= complex(0, 1/(4*math.Pi*s.Density*speed*speed)) / w.Slowness[1]
		strength *= cmplx.Exp(iw * (p*complex(receiver.X-source.At.X, 0) - w.Slowness[1]*complex(source.At.Y, 0)))
		t := s.traction(w.times(strength))
		traction[0], traction[1] = traction[0]+t[0], traction[1]+t[1]
	}
	// Two waves go down that cancel this traction.
	down := [2]PlaneWave{s.wave(P, p, -1), s.wave(SV, p, -1)}
	a, b := s.traction(down[P]), s.traction(down[SV])
	cross := func(a, b [2]complex128) complex128 { return a[0]*b[1] - a[1]*b[0] }
	for kind, numerator := range [...]complex128{cross(b, traction), cross(traction, a)} {
		w := down[kind].times(numerator / cross(a, b) * cmplx.Exp(iw*down[kind].Slowness[1]*complex(receiver.Y, 0)))
		u[0], u[1] = u[0]+w.Amplitude[0], u[1]+w.Amplitude[1]
	}
	return u
}
