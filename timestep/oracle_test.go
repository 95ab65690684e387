package timestep_test

import (
	"math"
	"slices"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/testkit/testmat"
	"github.com/swell/swell/timestep"
)

// An oracle holds, densely, the equation that an integrator stands for:
//
//	M δ²x + C (x⁺ − x⁻)/2Δt + A (θx⁺ + (1−2θ)x + θx⁻) = θb⁺ + (1−2θ)b + θb⁻.
//
// Only the rows of free unknowns count.
type oracle[F num.Float] struct {
	t       require.TestingT
	m, c, a *mat.Dense
	theta   float64
	n       int
	fixed   []int32
}

// newOracle returns the equation for one length of step; 0 gives its limit.
func newOracle[F num.Float](t require.TestingT, in timestep.Integrator[F], s timestep.System[F], step float64) *oracle[F] {
	n := s.Mass.Rows
	o := &oracle[F]{t: t, m: testmat.Dense(raw(s.Mass)), c: mat.NewDense(n, n, nil), a: testmat.Dense(raw(s.Stiffness)), n: n, fixed: s.Fixed}
	if s.Damping != nil {
		o.c = testmat.Dense(raw(s.Damping))
	}
	switch in := in.(type) {
	case timestep.CrankNicolson[F]:
		o.theta = 0.25
	case timestep.Lumped[F]:
		o.m, o.c = o.lump(o.m, in.FreeBlock), o.lump(o.c, false)
	case timestep.Blended[F]:
		o.c = o.lump(o.c, false)
		o.m = o.blendedMass(step)
	}
	return o
}

func (o *oracle[F]) isFixed(i int) bool { return slices.Contains(o.fixed, int32(i)) }

func (o *oracle[F]) lump(a *mat.Dense, keepFixed bool) *mat.Dense {
	return o.matrix(func(i, j int) (sum float64) {
		if keepFixed && o.isFixed(j) {
			return a.At(i, j)
		}
		for k := 0; k < o.n && i == j; k++ {
			if !keepFixed || !o.isFixed(k) {
				sum += a.At(i, k)
			}
		}
		return sum
	})
}

func (o *oracle[F]) matrix(entry func(i, j int) float64) *mat.Dense {
	a := mat.NewDense(o.n, o.n, nil)
	a.Apply(func(i, j int, _ float64) float64 { return entry(i, j) }, a)
	return a
}

// blendedMass follows from E δ²x = G u, in which u is E⁻¹ times the residual on the
// free unknowns and δ²x on the fixed. At step 0, E⁻¹ G E⁻¹ is the blended inverse mass.
func (o *oracle[F]) blendedMass(step float64) *mat.Dense {
	d := o.lump(o.m, false)
	e := o.matrix(func(i, j int) float64 { return d.At(i, j) + step/2*o.c.At(i, j) })
	l := o.matrix(func(i, j int) float64 { return 0.4 * (d.At(i, j) - o.m.At(i, j)) })
	g := o.matrix(func(i, j int) float64 {
		sum := e.At(i, j) + l.At(i, j)
		for k := range o.n {
			if !o.isFixed(k) {
				sum -= l.At(i, k) * (1/d.At(k, k) - 1/e.At(k, k)) * l.At(k, j)
			}
		}
		return sum
	})
	var u mat.Dense
	require.NoError(o.t, u.Solve(o.withFixedRows(g), o.withFixedRows(e)))
	return o.matrix(func(i, j int) float64 { return e.At(i, i)*u.At(i, j) - step/2*o.c.At(i, j) })
}

// withFixedRows returns a with the identity's rows for the fixed unknowns.
func (o *oracle[F]) withFixedRows(a *mat.Dense) *mat.Dense {
	b := mat.DenseCopyOf(a)
	for _, i := range o.fixed {
		clear(b.RawRowView(int(i)))
		b.Set(int(i), int(i), 1)
	}
	return b
}

// solve returns the x with a x = rhs in the free rows, and the given fixed values.
func (o *oracle[F]) solve(a *mat.Dense, rhs func(i int) float64, fixed func(k int) float64) []float64 {
	x := mat.NewVecDense(o.n, nil)
	for i := range o.n {
		x.SetVec(i, rhs(i))
	}
	for k, i := range o.fixed {
		x.SetVec(int(i), fixed(k))
	}
	require.NoError(o.t, x.SolveVec(o.withFixedRows(a), x))
	return x.RawVector().Data
}

func rowDot(a *mat.Dense, i int, x []float64) float64 { return floats.Dot(a.RawRowView(i), x) }

// march returns the values of all steps, one after the other.
func (o *oracle[F]) march(p drivenProblem[F]) []float64 {
	dt, theta := p.Step, o.theta
	combine := func(m, c, a float64) *mat.Dense {
		return o.matrix(func(i, j int) float64 { return m*o.m.At(i, j) + c*dt*o.c.At(i, j) + a*dt*dt*o.a.At(i, j) })
	}
	next, now, last := combine(1, 0.5, theta), combine(-2, 0, 1-2*theta), combine(1, -0.5, theta)

	x, v := num.Convert[float64](p.Initial), num.Convert[float64](p.Velocity)
	a := num.Convert[float64](p.Acceleration)
	if p.Acceleration == nil {
		a = o.solve(next, func(i int) float64 { return p.load.at(0, i) - rowDot(o.a, i, x) - rowDot(o.c, i, v) },
			func(k int) float64 { return 2 * (p.boundary.at(dt, k) - x[o.fixed[k]] - dt*v[o.fixed[k]]) / (dt * dt) })
	}
	for i := range o.n {
		x = append(x, x[i]+dt*v[i]+dt*dt/2*a[i])
	}
	for k, i := range o.fixed {
		x[o.n+int(i)] = p.boundary.at(dt, k)
	}
	for n := 1; n < p.Steps; n++ {
		t := float64(n) * dt
		x = append(x, o.solve(next, func(i int) float64 {
			b := theta*(p.load.at(t-dt, i)+p.load.at(t+dt, i)) + (1-2*theta)*p.load.at(t, i)
			return dt*dt*b - rowDot(now, i, x[n*o.n:]) - rowDot(last, i, x[(n-1)*o.n:n*o.n])
		}, func(k int) float64 { return p.boundary.at(t+dt, k) })...)
	}
	return x
}

// energy returns the discrete energy of the step from x to y, if the fixed unknowns rest.
func (o *oracle[F]) energy(x, y []float64, step float64) (sum float64) {
	for i := range o.n {
		for j := range o.n {
			change := (y[i] - x[i]) * (y[j] - x[j])
			sum += (o.m.At(i, j)/(step*step)+o.theta*o.a.At(i, j))*change + o.a.At(i, j)*x[i]*y[j]
		}
	}
	return sum / 2
}

// exact returns x at time t, by the matrix exponential, and ẍ at time 0.
func (o *oracle[F]) exact(p drivenProblem[F], t float64) (x []float64, acceleration []F) {
	// The state is x, ẋ, cos ωt and sin ωt.
	n := o.n
	rate := mat.NewDense(2*n+2, 2*n+2, nil)
	setColumn := func(j int, rhs, fixed func(int) float64) {
		for i, v := range o.solve(o.m, rhs, fixed) {
			rate.Set(n+i, j, v)
		}
	}
	zero := func(int) float64 { return 0 }
	for j := range n {
		rate.Set(j, n+j, 1)
		setColumn(j, func(i int) float64 { return -o.a.At(i, j) }, zero)
		setColumn(n+j, func(i int) float64 { return -o.c.At(i, j) }, zero)
	}
	for j, peak := range []float64{0, math.Pi / 2 / omega} {
		setColumn(2*n+j, func(i int) float64 { return p.load.at(peak, i) }, func(k int) float64 { return -omega * omega * p.boundary.at(peak, k) })
	}
	rate.Set(2*n, 2*n+1, -omega)
	rate.Set(2*n+1, 2*n, omega)

	start := num.Convert[float64](slices.Concat(p.Initial, p.Velocity, []F{1, 0}))
	var scaled, flow mat.Dense
	scaled.Scale(t, rate)
	flow.Exp(&scaled)
	for i := range n {
		x, acceleration = append(x, rowDot(&flow, i, start)), append(acceleration, F(rowDot(rate, n+i, start)))
	}
	return x, acceleration
}

// stableStep returns 2/√λ for the largest eigenvalue of M⁻¹A on the free unknowns.
func (o *oracle[F]) stableStep() float64 {
	var operator mat.Dense
	require.NoError(o.t, operator.Solve(o.withFixedRows(o.m), o.matrix(func(i, j int) float64 {
		if o.isFixed(i) || o.isFixed(j) {
			return 0
		}
		return o.a.At(i, j)
	})))
	var eigen mat.Eigen
	require.True(o.t, eigen.Factorize(&operator, mat.EigenNone))
	largest := 0.0
	for _, lambda := range eigen.Values(nil) {
		largest = max(largest, real(lambda))
	}
	return 2 / math.Sqrt(largest)
}
