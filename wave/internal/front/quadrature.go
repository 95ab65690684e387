package front

import (
	"cmp"
	"context"
	"fmt"
	"math"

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
func (l *Loader[F]) newRule(space *assembly.Lagrange[F], edges []int32) *integrate.Rule[F] {
	rule := integrate.New(space, assembly.Region{Edges: edges, Degree: cmp.Or(l.Degree, 2*space.Degree())})
	rule.Tolerance = min(rule.Tolerance, max(l.allowedQuadrature()/10, 10*num.Eps[F]()))
	return rule
}

// allowedQuadrature returns the estimated error of a load from which a run warns.
func (l *Loader[F]) allowedQuadrature() float64 {
	if l.Tolerance > 0 {
		return l.Tolerance
	}
	return 0.02
}

// IntegrateShape returns the load of a term's shape on the basis functions of a space.
func (l *Loader[F]) IntegrateShape(ctx context.Context, name string, shape func(mesh.Point[F]) F, space *assembly.Lagrange[F], edges []int32) (b []F, err error) {
	rule, fitted := l.newRule(space, edges), l.Degree == 0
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

// SampleGeneral adds the sampler of a general part's load on the basis functions of a space.
// Its rule is fitted at a few times, and [Loader.CheckGeneral] tries it at one more.
func (l *Loader[F]) SampleGeneral(ctx context.Context, name string, f func(mesh.Point[F], float64) F, space *assembly.Lagrange[F], edges []int32) (*Sampler[F], error) {
	rule := l.newRule(space, edges)
	if l.Degree == 0 {
		var instants []func(mesh.Point[F]) F
		for k := range 4 {
			// Multiples of the golden ratio do not all fall on the zeros of a periodic signal.
			instants = append(instants, instant(f, l.End*math.Mod(float64(k+1)*math.Phi, 1)))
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
	s.rule, l.Samplers = rule, append(l.Samplers, s)
	return s, nil
}

func instant[F mesh.Float](f func(mesh.Point[F], float64) F, t float64) func(mesh.Point[F]) F {
	return func(p mesh.Point[F]) F { return f(p, t) }
}

// CheckGeneral judges the rules of the general parts after a run, each at the time
// when its data were largest. That finds a narrow load which moves, or which acted
// only between the times that its rule was fitted at.
func (l *Loader[F]) CheckGeneral(ctx context.Context) error {
	for _, s := range l.Samplers {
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

func (l *Loader[F]) judgeQuadrature(name string, accuracy integrate.Accuracy[F]) {
	if accuracy.Error <= l.allowedQuadrature() {
		return
	}
	cure := "choose a smaller size or a high LoadDegree, or use a point source"
	if l.NoDegree {
		cure = "choose a finer mesh, or use a point source"
	}
	if l.Degree > 0 {
		cure = "raise LoadDegree, or leave it at zero to have the rule fitted to the data"
	}
	l.Warnings = append(l.Warnings, fmt.Sprintf("%s varies too fast for the quadrature near %v, and its load may be %.2g %% wrong; %s",
		name, accuracy.Worst, min(100*accuracy.Error, 99), cure))
}

// JudgeSilence warns of a force that no quadrature point has met, where it was all
// that could have moved the solution.
func (l *Loader[F]) JudgeSilence(final []F) {
	if countZeros(final) == len(final) {
		l.Warnings = append(l.Warnings,
			"Force is zero wherever it was sampled, and so is the solution; if it is far narrower than a triangle, use a point source")
	}
}
