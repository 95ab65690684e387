package adapt

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/nvb"
)

// Settings steers [Solve]. The zero value refines to 10,000 unknowns of degree 1.
type Settings[F mesh.Float] struct {
	// Degree is that of the elements; zero means 1.
	Degree int
	// Bulk is the share that [Mark] is given; zero means 0.5. Less gives slightly
	// better meshes in more rounds.
	Bulk float64
	// Tolerance, if positive, ends the loop when the estimate is no larger.
	Tolerance float64
	// Unknowns ends the loop at the first space with that many nodes or more. Zero
	// means 10,000, or a million if there is a Tolerance.
	Unknowns int
	// Progress, if not nil, is given the result of each round.
	Progress func(*Result[F])
}

// A Result is a solution on an adapted mesh.
type Result[F mesh.Float] struct {
	// Mesh leads from the initial mesh to that of the solution.
	Mesh     *mesh.Biscale[F]
	Solution assembly.Function[F]
	// Squares holds what [Estimate] returns, and Estimate the root of their sum.
	Squares  []float64
	Estimate float64
}

// Solve solves the problem on ever finer bisections of m.
//
// The error wraps [assembly.ErrNotConverged] if the unknowns run out before a tolerance
// is met, and [nvb.ErrResolution] if triangles get too small for F; with these
// two, the last result is returned as well. Others wrap [ErrInvalid] or an error
// of package assembly or nvb, or are that of ctx.
func Solve[F mesh.Float](ctx context.Context, m *mesh.Mesh[F], problem Problem[F], s Settings[F]) (*Result[F], error) {
	if err := s.complete(); err != nil {
		return nil, err
	}
	if _, err := problem.isDirichlet(m); err != nil {
		return nil, err
	}
	unrefined, err := nvb.Refine(ctx, m, nil, nvb.Limits{})
	if err != nil {
		return nil, err
	}
	for b := unrefined.Mesh; ; {
		r, err := solveOn(ctx, b, problem, s.Degree)
		if err != nil {
			return nil, err
		}
		if s.Progress != nil {
			s.Progress(r)
		}
		if done, err := s.done(r); done {
			return r, err
		}
		next, err := r.refine(ctx, s.Bulk)
		if err != nil {
			return nil, err
		}
		if next.Truncated {
			return r, fmt.Errorf("%w, at the estimate %.3g with %d unknowns; ask for less, move the singularity "+
				"to the origin or use float64", nvb.ErrResolution, r.Estimate, len(r.Solution.Values))
		}
		b = b.Then(next.Mesh)
	}
}

// complete fills in the defaults and checks the rest.
func (s *Settings[F]) complete() error {
	if !(s.Tolerance >= 0) || s.Unknowns < 0 {
		return fmt.Errorf("%w: the tolerance %v and the unknowns %d must not be negative", ErrInvalid, s.Tolerance, s.Unknowns)
	}
	if s.Tolerance > 0 {
		s.Unknowns = cmp.Or(s.Unknowns, 1_000_000)
	}
	s.Degree, s.Bulk, s.Unknowns = cmp.Or(s.Degree, 1), cmp.Or(s.Bulk, 0.5), cmp.Or(s.Unknowns, 10_000)
	return checkBulk(s.Bulk)
}

// done reports whether the loop ends with r, and with which error.
func (s *Settings[F]) done(r *Result[F]) (bool, error) {
	n := len(r.Solution.Values)
	if n >= s.Unknowns && s.Tolerance > 0 && r.Estimate > s.Tolerance {
		return true, fmt.Errorf("%w: the estimate is %.3g with %d unknowns, above %.3g; allow more or raise the degree",
			assembly.ErrNotConverged, r.Estimate, n, s.Tolerance)
	}
	return n >= s.Unknowns || r.Estimate <= s.Tolerance, nil
}

func solveOn[F mesh.Float](ctx context.Context, b *mesh.Biscale[F], problem Problem[F], degree int) (*Result[F], error) {
	l, err := assembly.NewLagrange(b.Fine(), degree)
	if err != nil {
		return nil, err
	}
	problem = problem.refined(b)
	x, err := problem.solve(ctx, l)
	if err != nil {
		return nil, err
	}
	r := &Result[F]{Mesh: b, Solution: assembly.Function[F]{Space: l, Values: x}}
	if r.Squares, err = Estimate(ctx, r.Solution, problem); err != nil {
		return nil, err
	}
	r.Estimate = math.Sqrt(floats.SumCompensated(r.Squares))
	return r, nil
}

func (r *Result[F]) refine(ctx context.Context, bulk float64) (*nvb.Result[F], error) {
	marked, err := Mark(r.Squares, bulk)
	if err != nil {
		return nil, err
	}
	return nvb.Refine(ctx, r.Mesh.Fine(), marked, nvb.Limits{})
}
