package exact

import "math/cmplx"

// The kinds of wave in a solid.
const (
	P = iota
	SV
)

// A PlaneWave is the displacement Amplitude e^(iω (Slowness·x − t)). The second
// component of its slowness is imaginary if it is evanescent.
type PlaneWave struct{ Slowness, Amplitude [2]complex128 }

// wave returns the unit wave with the slowness p along x that travels or decays
// upward if the direction is 1, and downward if it is −1. A P wave moves along its
// path, an SV wave to the right of it.
func (s Solid) wave(kind int, p, direction complex128) PlaneWave {
	c := complex([...]float64{s.Speed, s.ShearSpeed}[kind], 0)
	q := cmplx.Sqrt(p*p - 1/(c*c))
	if imag(p) == 0 && real(q) == 0 && imag(q) > 0 {
		q = -q // On the branch cut, this is the wave that travels upward.
	}
	q *= 1i * direction
	if kind == P {
		return PlaneWave{[2]complex128{p, q}, [2]complex128{c * p, c * q}}
	}
	return PlaneWave{[2]complex128{p, q}, [2]complex128{c * q, -c * p}}
}

func (w PlaneWave) times(factor complex128) PlaneWave {
	return PlaneWave{w.Slowness, [2]complex128{factor * w.Amplitude[0], factor * w.Amplitude[1]}}
}

// traction returns σ e_y/(iω) at the origin.
func (s Solid) traction(w PlaneWave) [2]complex128 {
	lambda, mu := s.lame()
	p, q, u, v := w.Slowness[0], w.Slowness[1], w.Amplitude[0], w.Amplitude[1]
	return [2]complex128{complex(mu, 0) * (q*u + p*v), complex(lambda, 0)*(p*u+q*v) + complex(2*mu, 0)*q*v}
}

// A Scattering is what an interface makes of a plane wave. Its arrays are indexed
// by [P] and [SV].
type Scattering struct {
	Incident               PlaneWave
	Reflected, Transmitted [2]PlaneWave
	// Reflection and Transmission are the ratios of the displacements to the incident
	// one. That of a P wave counts along its path, and that of an SV wave to the right
	// of its path.
	Reflection, Transmission [2]complex128
}

// Zoeppritz scatters a unit wave of the given kind that comes down through the
// upper solid to a welded interface at y = 0. Its slowness along x is the sine of
// its angle of incidence over its speed.
func Zoeppritz(upper, lower Solid, kind int, slowness float64) Scattering {
	p := complex(slowness, 0)
	// Each column holds a wave's share of the jumps in displacement and traction.
	var system [4][5]complex128
	column := func(j int, s Solid, w PlaneWave, sign complex128) PlaneWave {
		for i, traction := range s.traction(w) {
			system[i][j], system[2+i][j] = sign*w.Amplitude[i], sign*traction/complex(upper.Density*upper.Speed, 0)
		}
		return w
	}
	out := Scattering{Incident: column(4, upper, upper.wave(kind, p, -1), 1)}
	for k := range 2 {
		out.Reflected[k] = column(k, upper, upper.wave(k, p, 1), -1)
		out.Transmitted[k] = column(2+k, lower, lower.wave(k, p, -1), 1)
	}
	x := eliminate(system)
	for k := range 2 {
		out.Reflection[k], out.Reflected[k] = x[k], out.Reflected[k].times(x[k])
		out.Transmission[k], out.Transmitted[k] = x[2+k], out.Transmitted[k].times(x[2+k])
	}
	return out
}

// At is the sum of the waves at a receiver. The incident one passes the origin as
// the wavelet.
func (s Scattering) At(receiver Point) Motion {
	waves := s.Transmitted[:]
	if receiver.Y > 0 {
		waves = append(s.Reflected[:], s.Incident)
	}
	return func(omega float64) (u [2]complex128) {
		for _, w := range waves {
			w = w.times(cmplx.Exp(complex(0, omega) * (w.Slowness[0]*complex(receiver.X, 0) + w.Slowness[1]*complex(receiver.Y, 0))))
			u[0], u[1] = u[0]+w.Amplitude[0], u[1]+w.Amplitude[1]
		}
		return u
	}
}

// eliminate solves the system whose last column is its right-hand side, by Gauss
// and Jordan.
func eliminate(a [4][5]complex128) (x [4]complex128) {
	for k := range a {
		for i := k + 1; i < len(a); i++ {
			if cmplx.Abs(a[i][k]) > cmplx.Abs(a[k][k]) {
				a[i], a[k] = a[k], a[i]
			}
		}
		for i := range a {
			factor := a[i][k] / a[k][k]
			for j := k; i != k && j < len(a[i]); j++ {
				a[i][j] -= factor * a[k][j]
			}
		}
	}
	for i := range x {
		x[i] = a[i][4] / a[i][i]
	}
	return x
}
