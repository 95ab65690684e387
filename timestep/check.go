package timestep

import (
	"fmt"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/linalg/csr"
)

func invalid(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrInvalid, fmt.Sprintf(format, args...))
}

func raw[F num.Float](a *assembly.Matrix[F]) *csr.Matrix[F] { return (*csr.Matrix[F])(a) }

func (s System[F]) check() error {
	if s.Operator != nil {
		return invalid("only FourthOrder takes an Operator; give this integrator the Stiffness matrix")
	}
	if s.Mass == nil || s.Stiffness == nil {
		return invalid("a system needs a mass and a stiffness matrix")
	}
	return s.checkSize(s.Stiffness.Rows)
}

// checkSize verifies the parts of a system of n unknowns.
func (s System[F]) checkSize(n int) error {
	for k, i := range s.Fixed {
		if i < 0 || int(i) >= n || k > 0 && i <= s.Fixed[k-1] {
			return invalid("fixed unknown %d is out of order or outside 0 to %d", i, n-1)
		}
	}
	return parallel.All(
		func() error { return checkMatrix("stiffness", raw(s.Stiffness), n) },
		func() error { return checkMass(raw(s.Mass), n, s.Fixed) },
		func() error { return checkMatrix("damping", raw(s.Damping), n) })
}

func checkMatrix[F num.Float](name string, a *csr.Matrix[F], n int) error {
	if a == nil {
		return nil
	}
	if a.Rows != n || a.Cols != n {
		return invalid("the %s matrix is %d×%d, not %d×%d", name, a.Rows, a.Cols, n, n)
	}
	if err := a.Check(); err != nil {
		return invalid("the %s matrix: %v", name, err)
	}
	if i, j, found := a.Asymmetry(1000 * num.Eps[F]()); found {
		return invalid("the %s matrix is not symmetric at (%d, %d)", name, i, j)
	}
	for i := range n {
		if d := a.At(i, i); d < 0 {
			return invalid("the %s matrix has %g on the diagonal in row %d; it must be positive semi-definite", name, d, i)
		}
	}
	return nil
}

func checkMass[F num.Float](mass *csr.Matrix[F], n int, fixed []int32) error {
	if err := checkMatrix("mass", mass, n); err != nil {
		return err
	}
	for _, i := range csr.Complement(n, fixed) {
		if mass.At(int(i), int(i)) == 0 {
			return invalid("row %d of the mass matrix is zero on the diagonal; give that unknown a mass or fix it", i)
		}
	}
	return nil
}

// check verifies p for n unknowns, of which some are fixed.
func (p Problem[F]) check(n, fixed int, stable float64) error {
	if !num.Positive(p.Step) || p.Steps < 1 {
		return invalid("%d steps of %v; both must be positive", p.Steps, p.Step)
	}
	if p.Step > stable {
		return fmt.Errorf("%w: %.6g is above the limit of %.6g; take more steps or use Crank–Nicolson", ErrUnstable, p.Step, stable)
	}
	names := [...]string{"Initial", "Velocity", "Acceleration"}
	for k, x := range [...][]F{p.Initial, p.Velocity, p.Acceleration} {
		if err := checkVector(names[k], x, n); x != nil && err != nil {
			return err
		}
	}
	if err := p.Load.check("Load", n); err != nil {
		return err
	}
	return p.Boundary.check("Boundary", fixed)
}

func checkVector[F num.Float](name string, x []F, n int) error {
	if len(x) != n {
		return invalid("%s has %d entries, not %d", name, len(x), n)
	}
	if i := num.FirstNonFinite(x); i >= 0 {
		return fmt.Errorf("%w: entry %d of %s is %v", assembly.ErrNotFinite, i, name, x[i])
	}
	return nil
}
