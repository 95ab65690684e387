package reduced

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/linalg/csym"
)

const (
	// floorShare is the share of an output's typical size below which its error is
	// no longer taken relative to its value.
	floorShare = 0.1
	// sampleSize is the number of candidates that a first, quick search looks at.
	sampleSize = 48
	// safety is the factor by which an error may pass what one full solve found for its residual.
	safety = 4
)

// Settings tune Greedy. Only the tolerance is required.
type Settings struct {
	// Tolerance bounds the estimated error at every candidate.
	Tolerance float64
	// Directions holds, for each parameter, how θ changes with it, at any scale.
	// For the terms A, M and a sweep, that is {0, 1}. Nil stands for the difference
	// between the last and the first candidate, which suits one parameter.
	Directions [][]complex128
	// Moments is the number of solves with each factorization: the snapshot, and
	// its derivatives in the Directions. Zero means 18.
	Moments int
	// Series, unless nil, takes the place of Directions for one parameter on which the load depends
	// too. It returns the terms of the Taylor series of θ and φ about a candidate, from the first
	// power on and at most Moments-1 of them. A factor that all loads share may be held constant.
	Series func(candidate int) []Coefficients
	// MaxSize is the size at which the model stops growing. Zero means 1000. The
	// basis takes eight bytes times the size for each unknown.
	MaxSize int
}

// A Report tells how far Greedy has come.
type Report struct {
	// Snapshots lists the candidates whose solutions are in the basis, in turn.
	Snapshots []int
	// Factorizations counts those of the snapshots and those that only checked.
	Factorizations int
	// Size is that of the model, and Estimate its largest estimated error.
	Size     int
	Estimate float64
}

// Greedy returns a model that meets the tolerance at all candidates, and between
// them as far as they sample the parameters well. It starts at the middle
// candidate, and adds a snapshot where the estimate is worst. When that meets the
// tolerance, it checks the model against a full solve, and goes on if it fails.
//
// With an error that wraps ErrTolerance, the model and the report are the last
// ones and can be used. Other errors wrap ErrInvalid, are a [CandidateError] with
// one of package csym such as ErrSingular, or are that of ctx.
func Greedy(ctx context.Context, system System, candidates []Coefficients, settings Settings) (*Model, Report, error) {
	g, err := newGreedy(system, candidates, settings)
	if err != nil {
		return nil, Report{}, err
	}
	next := len(candidates) / 2
	for {
		x, err := g.solve(ctx, next)
		if err != nil {
			return nil, g.report, err
		}
		if g.model != nil && g.report.Estimate <= g.Tolerance && g.confirms(next, x) {
			return g.model, g.report, nil
		}
		if err := g.expand(ctx, next, x); err != nil {
			return nil, g.report, err
		}
		if next, err = g.search(ctx); err != nil {
			return nil, g.report, err
		}
		if g.report.Estimate > g.Tolerance && (next < 0 || g.exhausted()) {
			return g.model, g.report, g.shortfall()
		}
		if next < 0 {
			return g.model, g.report, nil
		}
	}
}

// exhausted reports whether the model has its largest size, or has stopped growing
// because the snapshots differ from it only by rounding.
func (g *greedy) exhausted() bool { return g.report.Size >= g.MaxSize || g.idle >= 3 }

type greedy struct {
	Settings
	candidates []Coefficients
	builder    *builder
	solver     csym.Solver
	model      *Model
	report     Report
	idle       int // the snapshots in a row that added nothing

	residualWeight float64
}

func newGreedy(system System, candidates []Coefficients, settings Settings) (*greedy, error) {
	if err := cmp.Or(system.check(), checkCandidates(candidates, len(system.Terms), len(system.Loads), settings.Tolerance)); err != nil {
		return nil, err
	}
	if settings.Moments < 0 || settings.MaxSize < 0 {
		return nil, fmt.Errorf("%w: Moments and MaxSize must not be negative", ErrInvalid)
	}
	settings.Moments, settings.MaxSize = cmp.Or(settings.Moments, 18), cmp.Or(settings.MaxSize, 1000)
	if settings.Directions == nil {
		direction := slices.Clone(candidates[len(candidates)-1].Terms)
		for k, first := range candidates[0].Terms {
			direction[k] -= first
		}
		settings.Directions = [][]complex128{direction}
	}
	for i, direction := range settings.Directions {
		if len(direction) != len(system.Terms) || !finite(direction) {
			return nil, fmt.Errorf("%w: direction %d must have a finite number for each term", ErrInvalid, i)
		}
	}
	return &greedy{Settings: settings, candidates: candidates, builder: newBuilder(system, candidates[len(candidates)/2].Terms)}, nil
}

func (g *greedy) shortfall() error {
	return fmt.Errorf("%w: with %d vectors the error is about %.2g, not %.2g", ErrTolerance, g.report.Size, g.report.Estimate, g.Tolerance)
}

// solve returns the full solution at a candidate, and keeps its factorization.
func (g *greedy) solve(ctx context.Context, index int) ([]complex128, error) {
	c, system := g.candidates[index], g.builder.system
	x := system.load(c)
	g.report.Factorizations++
	err := g.solver.Factor(ctx, system.Terms, c.Terms)
	if err == nil {
		err = g.solver.Solve(ctx, x)
	}
	if err != nil {
		return nil, cmp.Or(ctx.Err(), error(&CandidateError{index, err}))
	}
	return x, nil
}

// confirms reports whether the model's outputs at a candidate are those of the
// full solution x. If not, the estimate is raised so that it would have told.
func (g *greedy) confirms(index int, x []complex128) bool {
	actual, a := g.compare(index, x)
	g.report.Estimate = max(g.report.Estimate, actual)
	// One check stands for all candidates, so an error well above its own estimate
	// counts against the model even if it is somewhat below the tolerance.
	if actual <= g.Tolerance/10 || actual <= g.model.estimate(a) {
		return true
	}
	if a.residual > 0 {
		g.residualWeight = max(g.residualWeight, safety*actual/a.residual)
	}
	return false
}

// compare returns the model's error at a candidate with the full solution x, and its assessment.
func (g *greedy) compare(index int, x []complex128) (actual float64, a assessment) {
	c, m := g.candidates[index], g.model
	coordinates, y := m.fine.solve(c)
	want := make([]complex128, len(y))
	addProduct(want, 1, g.builder.system.Outputs, x)
	return relativeError(y, want, m.floors), m.assess(c, coordinates, y)
}

// all returns the index of each candidate.
func (g *greedy) all() []int {
	indices := make([]int, len(g.candidates))
	for i := range indices {
		indices[i] = i
	}
	return indices
}

// expand adds the snapshot x and its moments to the basis. The coarser model does
// without the last sixth of them.
func (g *greedy) expand(ctx context.Context, index int, x []complex128) error {
	moments, err := g.moments(ctx, index, x)
	if err != nil {
		return cmp.Or(ctx.Err(), error(&CandidateError{index, err}))
	}
	coarse := min(moments.count, 2*(g.Moments-(g.Moments+4)/6))
	if pairs := moments.count / 2; g.Series != nil {
		coarse = 2 * (pairs - (pairs+2)/4) // Some of a series may have been lost to rounding.
	}
	g.idle++
	if g.builder.add(moments, coarse) {
		g.idle = 0
	}
	g.model = g.builder.model()
	g.model.residualWeight = g.residualWeight
	g.report.Snapshots, g.report.Size = append(g.report.Snapshots, index), g.model.Size()
	return nil
}

// search returns the candidate to solve at next, or -1 if all are snapshots. That
// is the one with the worst estimate or, if that meets the tolerance, with the
// worst residual. A sample is enough as long as it fails.
func (g *greedy) search(ctx context.Context) (next int, err error) {
	count, all := len(g.candidates), true
	if count > 2*sampleSize && !g.exhausted() {
		// Steps of the golden ratio spread evenly, over a grid's rows as well.
		sample := []int{0, count - 1}
		for i := range sampleSize {
			_, place := math.Modf(float64(len(g.report.Snapshots)*sampleSize+i) * math.Phi)
			sample = append(sample, int(place*float64(count)))
		}
		next, err = g.worst(ctx, sample)
		all = g.report.Estimate <= g.Tolerance || next < 0
	}
	if all && err == nil {
		next, err = g.worst(ctx, g.all())
	}
	return next, err
}

// worst is search among the given candidates. It sets the model's floors.
func (g *greedy) worst(ctx context.Context, indices []int) (next int, err error) {
	m, assessments := g.model, make([]assessment, len(indices))
	err = parallel.For(ctx, len(indices), func(_, i int) error {
		c := g.candidates[indices[i]]
		x, y := m.fine.solve(c)
		assessments[i] = m.assess(c, x, y)
		return nil
	})
	if err != nil {
		return 0, err
	}
	m.floors, g.report.Estimate = floors(assessments, m.fine.outputs.count), 0
	for _, a := range assessments {
		g.report.Estimate = max(g.report.Estimate, m.estimate(a))
	}
	next, largest := -1, -1.0
	for i, a := range assessments {
		badness := a.residual
		if g.report.Estimate > g.Tolerance {
			badness = m.estimate(a)
		}
		if badness > largest && !slices.Contains(g.report.Snapshots, indices[i]) {
			next, largest = indices[i], badness
		}
	}
	return next, nil
}

// floors returns the floor of each output. One that a symmetry makes vanish is
// measured against the largest.
func floors(assessments []assessment, outputs int) []float64 {
	floors := make([]float64, outputs)
	var sizes []float64
	for i := range floors {
		sizes = sizes[:0]
		for _, a := range assessments {
			if a.fine != nil {
				sizes = append(sizes, cmplx.Abs(a.fine[i]))
			}
		}
		if len(sizes) > 0 {
			floors[i] = floorShare * median(sizes)
		}
	}
	least := 1e-5 * slices.Max(floors)
	for i := range floors {
		floors[i] = max(floors[i], least)
	}
	return floors
}
