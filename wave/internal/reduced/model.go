package reduced

import (
	"fmt"
	"math"
)

// A Model is a reduced system. It is immutable and safe to share. It does not know
// the range of parameters that it was built for, so its owner must guard that.
type Model struct {
	basis     basis
	unknowns  int
	projected projection // on the whole basis
	// The fine level gives the outputs, and the coarse one checks them.
	fine, coarse *level
	watched      block // further outputs, in the vectors of the fine level

	sketch sketch    // of the fine level
	floors []float64 // nil for a model without candidates
	// residualWeight adds the residual to the estimate. It is zero unless a full
	// solve has shown the two levels to agree on a wrong answer.
	residualWeight float64
}

// Size returns the number of unknowns of the reduced system.
func (m *Model) Size() int { return m.fine.size() }

func (m *Model) solve(c Coefficients) (x, y []complex128, err error) {
	if err := c.check(len(m.projected.terms), m.projected.loads.count); err != nil {
		return nil, nil, err
	}
	if x, y = m.fine.solve(c); y == nil {
		return nil, nil, fmt.Errorf("reduced %w", ErrSingular)
	}
	return x, y, nil
}

// Outputs returns y, at a cost that does not grow with the full system. The error
// wraps ErrInvalid, or ErrSingular if a pivot is exactly zero.
func (m *Model) Outputs(c Coefficients) ([]complex128, error) {
	_, y, err := m.solve(c)
	return y, err
}

// Field returns the full solution x that the model stands for. Its accuracy is not estimated. It
// fails as Outputs does.
func (m *Model) Field(c Coefficients) ([]complex128, error) {
	x, _, err := m.solve(c)
	if err != nil {
		return nil, err
	}
	parts := m.basis.combine(m.fine.inBasis(x).transposed(), m.unknowns)
	field := make([]complex128, m.unknowns)
	for i := range field {
		field[i] = complex(parts.values[i], parts.values[m.unknowns+i])
	}
	return field, nil
}

// An assessment is what the estimate at one parameter is made of. The outputs of a
// singular level are nil.
type assessment struct {
	fine, coarse []complex128
	residual     float64
}

// assess takes the fine level's solution and outputs.
func (m *Model) assess(c Coefficients, x, y []complex128) assessment {
	if y == nil {
		return assessment{}
	}
	_, coarse := m.coarse.solve(c)
	return assessment{y, coarse, m.sketch.residual(c, x)}
}

func (m *Model) estimate(a assessment) float64 {
	if a.fine == nil || a.coarse == nil {
		return math.Inf(1)
	}
	return relativeError(a.coarse, a.fine, m.floors) + m.residualWeight*a.residual
}
