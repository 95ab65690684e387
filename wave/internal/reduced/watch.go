package reduced

import (
	"context"
	"math"

	"github.com/swell/swell/internal/linalg/csr"
)

// Watching returns the model with more outputs, the rows of w, whose error is not estimated.
func (m *Model) Watching(w *csr.Matrix[float64]) *Model {
	watched := newBlock(m.basis.size(), w.Rows)
	next := 0
	for _, vectors := range m.basis {
		for j := range vectors.count {
			w.MulVec(watched.row(next), vectors.row(j))
			next++
		}
	}
	if l := m.fine; l.coordinates != nil && w.Rows > 0 {
		watched = l.coordinates.times(watched)
	}
	watching := *m
	watching.watched = watched.transposed()
	return &watching
}

// Observe is [Model.Outputs] with the outputs that [Model.Watching] has added, and with an estimate
// of the relative error, which may be infinite. It costs about twice as much.
func (m *Model) Observe(c Coefficients) (outputs, watched []complex128, estimate float64, err error) {
	x, y, err := m.solve(c)
	if err != nil {
		return nil, nil, 0, err
	}
	watched = make([]complex128, m.watched.count)
	for i := range watched {
		watched[i] = dot(m.watched.row(i), x)
	}
	return y, watched, m.estimate(m.assess(c, x, y)), nil
}

// Checked returns a model from [POD] with an estimate that sees what its snapshots lack. It compares
// the model with a full solve at the candidate with the largest residual, and then takes errors to be
// in proportion to residuals. The error is as for [Greedy].
func (m *Model) Checked(ctx context.Context, system System, candidates []Coefficients) (*Model, error) {
	g, err := newGreedy(system, candidates, Settings{Tolerance: 1})
	if err != nil {
		return nil, err
	}
	checked := *m
	g.model, g.Tolerance = &checked, math.Inf(1)
	worst, err := g.worst(ctx, g.all())
	if err != nil {
		return nil, err
	}
	x, err := g.solve(ctx, worst)
	if err != nil {
		return nil, err
	}
	if actual, a := g.compare(worst, x); a.residual > 0 {
		checked.residualWeight = safety * actual / a.residual
	}
	return &checked, nil
}
