package krylov

import (
	"context"
	"math"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/simd"
)

const defaultRestart = 40

// GMRES is the restarted generalized minimal residual method, preconditioned
// from the right. The zero value is ready for use.
//
// A restart continues from the residual of the recurrence. The true residual
// stalls at rounding level, and would never meet a tolerance below that.
type GMRES[F num.Float] struct {
	Settings
	// Restart is the most iterations between restarts. Zero means 40.
	Restart int

	basis      [][]F // orthonormal; between cycles the first is the residual
	directions [][]F // the preconditioned basis
	correction []F   // to the initial guess, in the scale of the residual
	projected  hessenberg
}

// Solve improves the guess x until it solves A x = b, and returns the number of
// iterations. The preconditioner may be nil. The error is a [*ConvergenceError]
// or that of ctx.
func (g *GMRES[F]) Solve(ctx context.Context, a, precondition Operator[F], x, b []F) (int, error) {
	checkLengths(x, b)
	norm := Norm(b)
	if norm == 0 {
		clear(x)
		return 0, nil
	}
	s := g.withDefaults(num.Eps[F](), len(b))
	factor := unitFactor(norm)
	reference := factor * norm
	g.correction = num.Zeros(g.correction, len(b))
	r := vectorAt(&g.basis, 0, len(b))
	if isZero(x) {
		Scale(r, factor, b)
	} else if a.residual(r, x, b, factor); !(Norm(r) <= reference) {
		clear(x) // a guess worse than zero would cost iterations and accuracy
		Scale(r, factor, b)
	}

	iterations, err := g.iterate(ctx, a, precondition, s, reference)
	addCorrection(x, g.correction, factor)
	if err != nil {
		return iterations, err
	}
	// On a singular system the recurrence can converge while x does not.
	a.residual(r, x, b, factor)
	if actual := Norm(r) / reference; !(actual <= 2*s.Tolerance+math.Sqrt(math.Sqrt(num.Eps[F]()))) {
		return iterations, failure(iterations, actual)
	}
	return iterations, nil
}

// iterate runs cycles until the residual is the tolerance times reference.
func (g *GMRES[F]) iterate(ctx context.Context, a, precondition Operator[F], s Settings, reference float64) (int, error) {
	restart := g.Restart
	if restart <= 0 {
		restart = defaultRestart
	}
	for k, stalled := 0, false; ; {
		norm := Norm(g.basis[0])
		if norm <= s.Tolerance*reference && num.Finite(norm) {
			return k, nil
		}
		if k >= s.MaxIterations || stalled || !num.Finite(norm) {
			return k, failure(k, norm/reference)
		}
		// The basis loses orthogonality as the residual falls by a factor near ε.
		target := max(s.Tolerance*reference, 100*num.Eps[F]()*norm)
		Scale(g.basis[0], 1/norm, g.basis[0])
		g.projected.reset(norm)
		for range min(restart, len(g.correction), s.MaxIterations-k) {
			if err := ctx.Err(); err != nil {
				return k, err
			}
			k++
			if stalled = !g.extend(a, precondition); stalled || !(g.projected.residual() > target) {
				break
			}
		}
		g.updateCorrection()
		if g.projected.residual() <= s.Tolerance*reference {
			return k, nil
		}
		g.updateResidual()
	}
}

// extend takes an Arnoldi step by modified Gram–Schmidt. It reports false if
// the matrix is singular on the basis.
func (g *GMRES[F]) extend(a, precondition Operator[F]) bool {
	j, n := g.projected.size(), len(g.correction)
	z, w := vectorAt(&g.directions, j, n), vectorAt(&g.basis, j+1, n)
	precondition.applyOrCopy(z, g.basis[j])
	a(w, z)
	column := g.projected.nextColumn()
	for i, v := range g.basis[:j+1] {
		column[i] = Dot(v, w)
		simd.Axpy(w, F(-column[i]), v)
	}
	norm := Norm(w)
	if norm > 0 {
		Scale(w, 1/norm, w)
	}
	return g.projected.push(norm)
}

func (g *GMRES[F]) updateCorrection() {
	for j, y := range g.projected.solution() {
		simd.Axpy(g.correction, F(y), g.directions[j])
	}
}

func (g *GMRES[F]) updateResidual() {
	r, coordinates := g.basis[0], g.projected.residualCoordinates()
	Scale(r, coordinates[0], r)
	for j := 1; j < len(coordinates); j++ {
		simd.Axpy(r, F(coordinates[j]), g.basis[j])
	}
}

// vectorAt returns entry j of vectors with length n, adding it if it is the next.
func vectorAt[F num.Float](vectors *[][]F, j, n int) []F {
	if j == len(*vectors) {
		*vectors = append(*vectors, nil)
	}
	(*vectors)[j] = num.Resize((*vectors)[j], n)
	return (*vectors)[j]
}
