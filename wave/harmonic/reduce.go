package harmonic

import (
	"context"
	"errors"
	"slices"

	"github.com/swell/swell/internal/linalg/csym"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/internal/fault"
	"github.com/swell/swell/wave/internal/reduced"
)

// A Reduced is a small model of one problem over a range of parameters. It is immutable and safe to
// share.
type Reduced[F mesh.Float] struct {
	reduction interface {
		size() int
		solve(context.Context, Parameter) (*Result[F], error)
	}
}

// A reduction is the inside of a [Reduced], as an engine is that of a [Model].
type reduction[F mesh.Float] struct {
	box            *box
	surrogates     []*surrogate[F] // one for each system of the bench
	factorizations int
}

// Reduce returns the reduced model of a problem over a range. It chooses snapshots greedily, each
// where the estimated error is largest, until that meets the tolerance. The problem has one load and
// no Frequencies. Plane waves allow a range of frequencies only.
//
// A model that falls short of the tolerance is still returned, and warns at the parameters where it
// does. The error is as for [Model.Solve].
func (m *Model[F]) Reduce(ctx context.Context, p Problem[F], r Range) (*Reduced[F], error) {
	return m.engine.reduce(ctx, p, r)
}

func (m *engine[F]) reduce(ctx context.Context, p Problem[F], r Range) (*Reduced[F], error) {
	m, box, need, err := m.forRange(ctx, p, r)
	if err != nil {
		return nil, err
	}
	var model *reduction[F]
	factorizations, candidates := 0, box.candidates()
	_, _, err = m.refine(need, func(need demand[F]) (v verdict, _ []string, _ error) {
		next, err := m.newReduced(ctx, p, box, need)
		if err != nil {
			return v, nil, err
		}
		for _, s := range next.surrogates {
			report, err := s.build(ctx, candidates, reduced.Settings{Directions: box.directions(s.system)})
			if factorizations += report.Factorizations; err != nil && !errors.Is(err, reduced.ErrTolerance) {
				return v, nil, err
			}
		}
		model = next
		v, err = next.judge(ctx, candidates)
		return v, nil, err
	})
	if err != nil {
		return nil, err
	}
	model.factorizations = factorizations
	return &Reduced[F]{model}, nil
}

// newReduced returns a reduction whose surrogates are not built yet.
func (m *engine[F]) newReduced(ctx context.Context, p Problem[F], box *box, need demand[F]) (*reduction[F], error) {
	b, err := m.newBench(ctx, p, need, box.groups)
	if err != nil {
		return nil, err
	}
	r := &reduction[F]{box: box}
	for _, s := range b.systems {
		r.surrogates = append(r.surrogates, b.newSurrogate(s, b.forcings[0], box.axes[0].low, box.axes[0].high))
	}
	return r, nil
}

// judge returns the worst verdict on some of the candidates, leaving out those on a resonance.
func (r *reduction[F]) judge(ctx context.Context, candidates []state) (worst verdict, _ error) {
	for k := 0; k < len(candidates); k += 3 {
		_, v, err := r.solveAt(ctx, candidates[k])
		if err != nil && !errors.Is(err, ErrResonance) {
			return worst, err
		}
		worst = worst.worse(v)
	}
	return worst, ctx.Err()
}

func (r *reduction[F]) solveAt(ctx context.Context, at state) (sample[F], verdict, error) {
	var sets [2][]sample[F]
	for k, s := range r.surrogates {
		heard, err := s.solveAt(ctx, at)
		if err != nil {
			return heard, verdict{}, err
		}
		sets[k] = []sample[F]{heard}
	}
	return sets[0][0], r.surrogates[0].judge(sets[0], sets[1]), nil
}

// Size returns the number of the reduced model's unknowns.
func (r *Reduced[F]) Size() int {
	return r.reduction.size()
}

func (r *reduction[F]) size() int { return r.surrogates[0].model.Size() }

// Solve returns the one response at a parameter. For receivers inside the mesh, its cost does not
// grow with the mesh. Those outside and the far field cost in proportion to the outline, and Fields
// to the unknowns. The result's Unknowns and Factorizations are those behind the model.
//
// The error wraps [ErrRange] or [ErrResonance], or is that of ctx.
func (r *Reduced[F]) Solve(ctx context.Context, p Parameter) (*Result[F], error) {
	return r.reduction.solve(ctx, p)
}

func (r *reduction[F]) solve(ctx context.Context, p Parameter) (*Result[F], error) {
	at, err := r.box.stateOf(p)
	if err != nil {
		return nil, err
	}
	heard, v, err := r.solveAt(ctx, at)
	if err != nil {
		return nil, err
	}
	s := r.surrogates[0]
	if s.fields {
		x, err := s.model.Field(s.coefficients(at)[0])
		if err != nil {
			return nil, explain(err, at)
		}
		heard.Real, heard.Imag = s.forcing.field(at, x)
	}
	return &Result[F]{
		Responses: [][]Response[F]{{heard.Response}}, ExpectedError: v.total(), Unknowns: len(s.free), Factorizations: r.factorizations,
		Warnings: slices.Concat(s.warnings, v.warnings(s.tolerance)),
	}, ctx.Err()
}

// Snapshots collects full solutions at parameters of the caller's choice, all on one mesh. It is not
// safe for concurrent use.
type Snapshots[F mesh.Float] struct {
	collection interface {
		count() int
		add(context.Context, Parameter) (*Result[F], error)
		compress(context.Context) (*Reduced[F], error)
	}
}

// A collection is the inside of [Snapshots]. Its blank reduction has no reduced models yet.
type collection[F mesh.Float] struct {
	blank     *reduction[F]
	solvers   [2]csym.Solver
	solutions [2][][]complex128 // for each system
}

// NewSnapshots returns an empty collection for a problem and a range, which are as for [Model.Reduce].
func (m *Model[F]) NewSnapshots(ctx context.Context, p Problem[F], r Range) (*Snapshots[F], error) {
	return m.engine.newSnapshots(ctx, p, r)
}

func (m *engine[F]) newSnapshots(ctx context.Context, p Problem[F], r Range) (*Snapshots[F], error) {
	m, box, need, err := m.forRange(ctx, p, r)
	if err != nil {
		return nil, err
	}
	blank, err := m.newReduced(ctx, p, box, need)
	if err != nil {
		return nil, err
	}
	return &Snapshots[F]{&collection[F]{blank: blank}}, nil
}

// Len returns the number of snapshots.
func (s *Snapshots[F]) Len() int {
	return s.collection.count()
}

func (s *collection[F]) count() int { return len(s.solutions[0]) }

// Add solves at a parameter, keeps the solution, and returns its one response. The error is as for
// [Reduced.Solve].
func (s *Snapshots[F]) Add(ctx context.Context, p Parameter) (*Result[F], error) {
	return s.collection.add(ctx, p)
}

func (s *collection[F]) add(ctx context.Context, p Parameter) (*Result[F], error) {
	at, err := s.blank.box.stateOf(p)
	if err != nil {
		return nil, err
	}
	var sets [2][]sample[F]
	solutions := s.solutions
	for k, r := range s.blank.surrogates {
		if err := r.system.factor(ctx, &s.solvers[k], at); err != nil {
			return nil, err
		}
		heard, x, err := r.solveFully(ctx, r.system, &s.solvers[k], r.forcing, at)
		if err != nil {
			return nil, err
		}
		sets[k], solutions[k] = []sample[F]{heard}, append(solutions[k], x)
	}
	s.solutions = solutions
	b := s.blank.surrogates[0].bench
	v := b.judge(sets[0], sets[1])
	return &Result[F]{
		Responses: [][]Response[F]{{sets[0][0].Response}}, ExpectedError: v.total(), Unknowns: len(b.free), Factorizations: len(b.systems),
		Warnings: slices.Concat(b.warnings, v.warnings(b.tolerance)),
	}, nil
}

// Compress returns the reduced model on the leading modes of the snapshots, by proper orthogonal
// decomposition. It takes one more full solve, where the model's residual is largest, to learn what
// the snapshots lack. The model warns at parameters that they do not cover.
func (s *Snapshots[F]) Compress(ctx context.Context) (*Reduced[F], error) {
	return s.collection.compress(ctx)
}

func (s *collection[F]) compress(ctx context.Context) (*Reduced[F], error) {
	if s.count() == 0 {
		return nil, fault.Invalid("there are no snapshots to compress; add some first")
	}
	r := &reduction[F]{box: s.blank.box, factorizations: (s.count() + 1) * len(s.blank.surrogates)}
	candidates := r.box.candidates()
	for k, blank := range s.blank.surrogates {
		// The estimate compares with the leading two thirds of the modes, which must thus suffice.
		model, err := reduced.POD(ctx, blank.full, s.solutions[k], 1e-4*blank.tolerance)
		if errors.Is(err, reduced.ErrInvalid) {
			return nil, fault.Invalid("all snapshots are zero; give the problem a load that sends something")
		}
		if err == nil {
			model, err = model.Checked(ctx, blank.full, blank.coefficients(candidates...))
		}
		if err != nil {
			return nil, explainCandidate(err, candidates)
		}
		built := *blank
		built.model = model.Watching(blank.rim.free)
		r.surrogates = append(r.surrogates, &built)
	}
	return &Reduced[F]{r}, nil
}
