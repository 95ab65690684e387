package exact

import "math"

// A Solid is an isotropic material in plane strain.
type Solid struct{ Speed, ShearSpeed, Density float64 }

func (s Solid) lame() (lambda, mu float64) {
	mu = s.Density * s.ShearSpeed * s.ShearSpeed
	return s.Density*s.Speed*s.Speed - 2*mu, mu
}

// Stress returns σ for a gradient, whose row i is that of component i of the
// displacement.
func (s Solid) Stress(gradient [2][2]float64) [2][2]float64 {
	lambda, mu := s.lame()
	mean, shear := lambda*(gradient[0][0]+gradient[1][1]), mu*(gradient[0][1]+gradient[1][0])
	return [2][2]float64{{mean + 2*mu*gradient[0][0], shear}, {shear, mean + 2*mu*gradient[1][1]}}
}

// A Source is the body force F δ − M ∇δ at a point, for a force F and a symmetric
// moment tensor M. The identity for M is an explosion.
type Source struct {
	At     Point
	Force  [2]float64
	Moment [2][2]float64
}

// A Motion is the displacement at a receiver, for the angular frequency ω.
type Motion func(omega float64) [2]complex128

// Traces returns the [Response.Trace] of each component.
func (m Motion) Traces(times []float64) (traces [2][]float64) {
	known := map[float64][2]complex128{}
	for c := range traces {
		traces[c] = Response(func(omega float64) complex128 {
			if _, ok := known[omega]; !ok {
				known[omega] = m(omega)
			}
			return known[omega][c]
		}).Trace(times)
	}
	return traces
}

// Free is the plane without any boundary. Its Green's tensor is g_S
// I/μ + ∇∇(g_S − g_P)/(ρω²), where g = (i/4) H₀(kr) for the wavenumber of each wave.
func (s Solid) Free(source Source, receiver Point) Motion {
	x, f, m := [2]float64{receiver.X - source.At.X, receiver.Y - source.At.Y}, source.Force, source.Moment
	r := math.Hypot(x[0], x[1])
	mx := [2]float64{m[0][0]*x[0] + m[0][1]*x[1], m[1][0]*x[0] + m[1][1]*x[1]}
	fx, xmx := f[0]*x[0]+f[1]*x[1], mx[0]*x[0]+mx[1]*x[1]
	return func(omega float64) (u [2]complex128) {
		// derivative applies (1/r) d/dr to g n times.
		derivative := func(n int, speed float64) complex128 {
			return complex(0, math.Pow(-omega/speed/r, float64(n))/4) * hankel(n, omega/speed*r)
		}
		for i := range u {
			for n, weight := range [...]float64{f[i], -mx[i]} {
				u[i] += complex(weight/(s.Density*s.ShearSpeed*s.ShearSpeed), 0) * derivative(n, s.ShearSpeed)
			}
			for n, weight := range [...]float64{f[i], x[i]*(fx-m[0][0]-m[1][1]) - 2*mx[i], -x[i] * xmx} {
				u[i] += complex(weight/(s.Density*omega*omega), 0) * (derivative(n+1, s.ShearSpeed) - derivative(n+1, s.Speed))
			}
		}
		return u
	}
}
