package reduced

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/linalg/csym"
	"github.com/swell/swell/mesh"
)

type (
	point  = mesh.Point[float64]
	matrix = csr.Matrix[float64]
	value  = assembly.Value[float64]
)

// A room is a rectangle of 5.3 by 3.7 with lumped elements of degree 4, one source
// and two receivers.
type room struct {
	t     testing.TB
	space *assembly.Lagrange[float64]
}

func newRoom(t testing.TB, cells int) room {
	m, err := mesh.Rectangle(point{}, point{X: 5.3, Y: 3.7}, cells, 3*cells/4)
	require.NoError(t, err)
	space, err := assembly.NewLumped(m, 4)
	require.NoError(t, err)
	return room{t, space}
}

func (r room) matrix(a *assembly.Matrix[float64], err error) *matrix {
	require.NoError(r.t, err)
	return (*matrix)(a)
}

func (r room) stiffness(kappa assembly.Coefficient[float64]) *matrix {
	return r.matrix(assembly.Stiffness(r.t.Context(), r.space, kappa))
}

func (r room) mass(rho assembly.Coefficient[float64]) *matrix {
	return r.matrix(assembly.LumpedMass(r.t.Context(), r.space, rho))
}

func (r room) system(terms ...*matrix) System {
	load := make([]float64, r.space.Dim())
	r.matrix(assembly.Probe(r.space, []point{{X: 1.1, Y: 0.9}})).AddRow(load, 1, 0)
	return System{terms, [][]float64{load}, r.matrix(assembly.Probe(r.space, []point{{X: 4.2, Y: 2.7}, {X: 2.9, Y: 1.2}}))}
}

// A family is a system with its coefficients at parameters in the unit square.
type family struct {
	system     System
	terms      func(s, t float64) []complex128
	directions [][]complex128
}

func (f family) at(s, t float64) Coefficients { return Coefficients{f.terms(s, t), []complex128{1}} }

// grid returns the candidates on a grid with both ends.
func (f family) grid(ns, nt int) (candidates []Coefficients) {
	for i := range ns * nt {
		candidates = append(candidates, f.at(float64(i/nt)/float64(ns-1), float64(i%nt)/float64(max(1, nt-1))))
	}
	return candidates
}

// unseen returns the i-th of a sequence of parameters that lie on no grid.
func (f family) unseen(i int) Coefficients {
	return f.at(math.Mod(float64(i+1)*math.Phi, 1), math.Mod(float64(i+1)*math.Sqrt2, 1))
}

// band returns the wavenumber at s, in a band from a fifth of the top.
func band(top, s float64) complex128 { return complex(top*(0.2+0.8*s), 0) }

// damped has a damping proportional to the mass, given as a term of its own.
func (r room) damped(top, damping float64) family {
	mass := r.mass(nil)
	return family{system: r.system(r.stiffness(nil), mass, mass.Scaled(damping)), terms: func(s, _ float64) []complex128 {
		k := band(top, s)
		return []complex128{1, -k * k, -1i * k}
	}}
}

// lined has an absorber along one wall.
func (r room) lined(top float64) family {
	f := r.damped(top, 0)
	f.system.Terms[2] = r.mass(func(_ int32, p point) float64 { return max(0, p.X-4) })
	return f
}

// open has a frozen complex stretch along all sides.
func (r room) open(top float64) family {
	stretch := func(x, length float64) complex128 { return complex(1, 8*max(0, 0.8-x, x-length+0.8)) }
	var terms []*matrix
	for part := range 2 {
		for _, kernel := range []func(u, v value, sx, sy complex128) complex128{
			func(u, v value, sx, sy complex128) complex128 {
				return scaled(u.Dx*v.Dx, sy/sx) + scaled(u.Dy*v.Dy, sx/sy)
			},
			func(u, v value, sx, sy complex128) complex128 { return scaled(u.U*v.U, sx*sy) },
		} {
			terms = append(terms, r.matrix(assembly.Bilinear(r.t.Context(), r.space, assembly.Region{}, func(u, v value, at assembly.Site[float64]) float64 {
				return parts(kernel(u, v, stretch(at.Point.X, 5.3), stretch(at.Point.Y, 3.7)))[part]
			})))
		}
	}
	return family{system: r.system(terms...), terms: func(s, _ float64) []complex128 {
		k := band(top, s)
		return []complex128{1, -k * k, 1i, -1i * k * k}
	}}
}

// materials varies the speeds of the two halves by a fifth either way.
func (r room) materials(k float64) family {
	left := func(_ int32, p point) float64 { return (1 + math.Copysign(1, 2.65-p.X)) / 2 }
	right := func(t int32, p point) float64 { return 1 - left(t, p) }
	return family{
		system: r.system(r.stiffness(left), r.stiffness(right), r.mass(nil)),
		terms: func(s, t float64) []complex128 {
			a, b := complex(0.8+0.4*s, 0), complex(0.8+0.4*t, 0)
			return []complex128{a * a, b * b, complex(-k*k, -0.15*k)}
		},
		directions: [][]complex128{{1, 0, 0}, {0, 1, 0}},
	}
}

// direct returns the full solution and its outputs.
func direct(t testing.TB, solver *csym.Solver, s System, c Coefficients) (x, y []complex128) {
	x, y = s.load(c), make([]complex128, s.Outputs.Rows)
	require.NoError(t, solver.Factor(t.Context(), s.Terms, c.Terms))
	require.NoError(t, solver.Solve(t.Context(), x))
	addProduct(y, 1, s.Outputs, x)
	return x, y
}
