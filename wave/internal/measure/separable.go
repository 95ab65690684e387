package measure

import (
	"context"
	"fmt"
	"math"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/linalg/blocked"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/linalg/krylov"
	"github.com/swell/swell/internal/simd"
	"github.com/swell/swell/mesh"
)

// The two inner products: of values and of gradients.
const products = 2

// batch is the number of samples that share one pass over the matrices.
const batch = 8

// A separableMeter measures the error against u = Σ a_i(t) s_i without quadrature.
// Let x_i interpolate s_i, with remainder e_i, and let the solution be Σ a_i x_i + d.
// In either inner product, with matrix K, the squared error is
//
//	Σ a_i a_j (e_i, e_j) − 2 Σ a_i (e_i, φ)·d + dᵀK d.
//
// Every term is as small as the error, so nothing is lost to cancellation.
type separableMeter[F mesh.Float] struct {
	terms        []Term[F]
	interpolants [][]F // in the layout's order, as are the moments
	remainders   remainders[F]
	matrices     [products]*blocked.Matrix[F]
	layout       *blocked.Layout

	team       *parallel.Team
	pass       func(chunk int)
	waiting    []*assembly.Norms // where the samples so far belong
	amplitudes [batch][]float64
	d, y       [batch][]F
	sums       [][batch][products]float64 // by chunk
}

func newSeparableMeter[F mesh.Float](ctx context.Context, space assembly.Space[F], terms []Term[F]) (m *separableMeter[F], err error) {
	m = &separableMeter[F]{terms: terms, waiting: make([]*assembly.Norms, 0, batch)}
	for _, term := range terms {
		x, err := assembly.Interpolate(space, func(p mesh.Point[F]) F { return term.Shape(p).U })
		if err != nil {
			return nil, err
		}
		m.interpolants = append(m.interpolants, x)
	}
	if m.remainders, err = integrateRemainders(ctx, space, terms, m.interpolants); err != nil {
		return nil, err
	}
	if m.matrices[1], err = m.assemble(ctx, space, assembly.Stiffness[F]); err != nil {
		return nil, err
	}
	if m.matrices[0], err = m.assemble(ctx, space, assembly.Mass[F]); err != nil {
		return nil, err
	}
	for i := range terms {
		m.interpolants[i] = blocked.Arranged(m.layout, m.interpolants[i])
		for _, moments := range m.remainders.moments {
			moments[i] = blocked.Arranged(m.layout, moments[i])
		}
	}
	for s := range batch {
		m.d[s], m.y[s], m.amplitudes[s] = num.Make[F](m.layout.Len()), num.Make[F](m.layout.Len()), make([]float64, len(terms))
	}
	m.sums, m.team, m.pass = make([][batch][products]float64, m.layout.Chunks()), parallel.NewTeam(m.layout.Chunks()), m.sumChunk
	return m, nil
}

// assemble returns a matrix of the space, in the layout of the first one.
func (m *separableMeter[F]) assemble(ctx context.Context, space assembly.Space[F],
	form func(context.Context, assembly.Space[F], assembly.Coefficient[F]) (*assembly.Matrix[F], error),
) (*blocked.Matrix[F], error) {
	a, err := form(ctx, space, nil)
	if err != nil {
		return nil, err
	}
	if m.layout == nil {
		m.layout = blocked.NewLayout((*csr.Matrix[F])(a))
	}
	return blocked.New(ctx, (*csr.Matrix[F])(a), m.layout)
}

func (m *separableMeter[F]) Close() { m.team.Close() }

func (m *separableMeter[F]) Measure(_ context.Context, t float64, u Solution[F], dst *assembly.Norms) error {
	d, amplitudes := m.d[len(m.waiting)], m.amplitudes[len(m.waiting)]
	u.Values(d[:len(m.layout.Order)], m.layout.Order)
	for i, term := range m.terms {
		if amplitudes[i] = term.Signal(t); !num.Finite(amplitudes[i]) {
			return fmt.Errorf("exact solution: %w: signal %d is %v at time %g", assembly.ErrNotFinite, i, amplitudes[i], t)
		}
		simd.Axpy(d, F(-amplitudes[i]), m.interpolants[i])
	}
	if m.waiting = append(m.waiting, dst); len(m.waiting) == batch {
		m.Flush()
	}
	return nil
}

func (m *separableMeter[F]) Flush() {
	if len(m.waiting) == 0 {
		return
	}
	m.team.Run(m.pass)
	for s, dst := range m.waiting {
		var squares [products]float64
		for k := range squares {
			for i, a := range m.amplitudes[s] {
				squares[k] += a * simd.Dot(m.remainders.gram[k][i*len(m.terms):][:len(m.terms)], m.amplitudes[s])
			}
			for chunk := range m.sums {
				squares[k] += m.sums[chunk][s][k]
			}
			squares[k] = max(squares[k], 0)
		}
		*dst = assembly.Norms{L2: math.Sqrt(squares[0]), H1Semi: math.Sqrt(squares[1]), H1: math.Sqrt(squares[0] + squares[1])}
	}
	m.waiting = m.waiting[:0]
}

// sumChunk finds one chunk's part of the terms with d.
func (m *separableMeter[F]) sumChunk(chunk int) {
	lo, hi := m.layout.Chunk(chunk)
	samples := len(m.waiting)
	for k, matrix := range m.matrices {
		for s, y := range m.y[:samples] {
			clear(y[lo:hi])
			for i, a := range m.amplitudes[s] {
				simd.Axpy(y[lo:hi], F(-2*a), m.remainders.moments[k][i][lo:hi])
			}
		}
		matrix.SweepMany(m.y[:samples], m.d[:samples], chunk)
		for s, y := range m.y[:samples] {
			m.sums[chunk][s][k] = krylov.Dot(m.d[s][lo:hi], y[lo:hi])
		}
	}
}
