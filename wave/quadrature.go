package wave

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/internal/integrate"
)

// These bound the splits that fit a rule to a term, which is integrated once, and to a
// general part, which is integrated at every step.
const (
	termSplits    = 20_000
	generalSplits = 2000
)

// newRule returns the plain rule for loads on the given edges of a space, or on all
// its triangles if there are none.
func (l *loader[F]) newRule(space *assembly.Lagrange[F], edges []int32) *integrate.Rule[F] {
	rule := integrate.New(space, assembly.Region{Edges: edges, Degree: cmp.Or(l.problem.LoadDegree, 2*space.Degree())})
	rule.Tolerance = min(rule.Tolerance, max(l.allowedQuadrature()/10, 10*num.Eps[F]()))
	return rule
}

// allowedQuadrature returns the estimated error of a load from which a run warns.
func (l *loader[F]) allowedQuadrature() float64 {
	if l.promise.Tolerance() > 0 {
		return l.promise.Tolerance()
	}
	return 0.02
}

// integrateShape returns the load of a term's shape on the basis functions of a space.
func (l *loader[F]) integrateShape(ctx context.Context, name string, shape Field[F], space *assembly.Lagrange[F], edges []int32) (b []F, err error) {
	rule, fitted := l.newRule(space, edges), l.problem.LoadDegree == 0
	var accuracy integrate.Accuracy[F]
	if fitted {
		if accuracy, err = rule.Fit(ctx, termSplits, shape); err != nil {
			return nil, err
		}
	}
	if b, err = rule.Load(ctx, shape); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	// Checking a rule of the user's choice costs several times as much as using it.
	if !fitted && isConcentrated(b) {
		accuracy, err = rule.Check(ctx, shape)
	}
	l.judgeQuadrature(name, accuracy)
	return b, err
}

// isConcentrated reports whether a load is zero, or has a hundredth of itself on one node.
func isConcentrated[F mesh.Float](b []F) bool {
	var largest, sum float64
	for _, entry := range b {
		size := math.Abs(float64(entry))
		largest, sum = max(largest, size), sum+size
	}
	return largest >= sum/100
}

// sampleGeneral adds the sampler of a general part's load on the basis functions of a space.
// Its rule is fitted at a few times, and [loader.checkGeneral] tries it at one more.
func (l *loader[F]) sampleGeneral(ctx context.Context, name string, f func(mesh.Point[F], float64) F, space *assembly.Lagrange[F], edges []int32) (*sampler[F], error) {
	rule := l.newRule(space, edges)
	if l.problem.LoadDegree == 0 {
		var instants []func(mesh.Point[F]) F
		for k := range 4 {
			// Multiples of the golden ratio do not all fall on the zeros of a periodic signal.
			instants = append(instants, instant(f, l.problem.End*math.Mod(float64(k+1)*math.Phi, 1)))
		}
		if _, err := rule.Fit(ctx, generalSplits, instants...); err != nil {
			return nil, err
		}
	}
	points, weights, err := rule.Sampler(ctx)
	if err != nil {
		return nil, err
	}
	s := newSampler(name, f, points, weights)
	s.rule, l.samplers = rule, append(l.samplers, s)
	return s, nil
}

func instant[F mesh.Float](f func(mesh.Point[F], float64) F, t float64) func(mesh.Point[F]) F {
	return func(p mesh.Point[F]) F { return f(p, t) }
}

// checkGeneral judges the rules of the general parts after a run, each at the time
// when its data were largest. That finds a narrow load which moves, or which acted
// only between the times that its rule was fitted at.
func (l *loader[F]) checkGeneral(ctx context.Context) error {
	for _, s := range l.samplers {
		if s.rule == nil {
			continue
		}
		accuracy, err := s.rule.Check(ctx, instant(s.data, s.peakTime))
		if err != nil {
			return err
		}
		l.judgeQuadrature(s.name, accuracy)
	}
	return nil
}

func (l *loader[F]) judgeQuadrature(name string, accuracy integrate.Accuracy[F]) {
	if accuracy.Error <= l.allowedQuadrature() {
		return
	}
	cure := "choose a smaller size or a high LoadDegree, or use a point source"
	if l.problem.LoadDegree > 0 {
		cure = "raise LoadDegree, or leave it at zero to have the rule fitted to the data"
	}
	l.warnings = append(l.warnings, fmt.Sprintf("%s varies too fast for the quadrature near %v, and its load may be %.2g %% wrong; %s",
		name, accuracy.Worst, min(100*accuracy.Error, 99), cure))
}

// judgeSilence warns of a force that no quadrature point has met, where it was all
// that could have moved the solution.
func (l *loader[F]) judgeSilence(final []F) {
	if !l.problem.Force.isZero() && !slices.ContainsFunc(final, func(x F) bool { return x != 0 }) {
		l.warnings = append(l.warnings,
			"Force is zero wherever it was sampled, and so is the solution; if it is far narrower than a triangle, use a point source")
	}
}
