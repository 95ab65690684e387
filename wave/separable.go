package wave

import (
	"context"
	"fmt"
	"math"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/blocked"
	"github.com/swell/swell/internal/krylov"
	"github.com/swell/swell/internal/num"
	"github.com/swell/swell/internal/parallel"
	"github.com/swell/swell/internal/simd"
	"github.com/swell/swell/mesh"
)

// The two inner products: of values and of gradients.
const products = 2

// A separableMeter measures the error against u = Σ a_i(t) s_i without quadrature.
// Let x_i interpolate s_i, with remainder e_i, and let the solution be Σ a_i x_i + d.
// In either inner product, with matrix K, the squared error is
//
//	Σ a_i a_j (e_i, e_j) − 2 Σ a_i (e_i, φ)·d + dᵀK d.
//
// Every term is as small as the error, so nothing is lost to cancellation.
type separableMeter[F mesh.Float] struct {
	terms        []ExactTerm[F]
	interpolants [][]F // in the layout's order, as are the moments
	remainders   remainders[F]
	matrices     [products]*blocked.Matrix[F]
	layout       *blocked.Layout

	team       *parallel.Team
	pass       func(chunk int)
	amplitudes []float64
	d, y       []F
	sums       [][products]float64 // by chunk
}

func newSeparableMeter[F mesh.Float](ctx context.Context, space assembly.Space[F], terms []ExactTerm[F]) (m *separableMeter[F], err error) {
	m = &separableMeter[F]{terms: terms, amplitudes: make([]float64, len(terms))}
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
	m.d, m.y = make([]F, m.layout.Len()), make([]F, m.layout.Len())
	m.sums, m.team, m.pass = make([][products]float64, m.layout.Chunks()), parallel.NewTeam(m.layout.Chunks()), m.sumChunk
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
		m.layout = blocked.NewLayout(raw(a))
	}
	return blocked.New(ctx, raw(a), m.layout)
}

func (m *separableMeter[F]) close() { m.team.Close() }

func (m *separableMeter[F]) measure(_ context.Context, f *Frame[F]) (assembly.Norms, error) {
	f.state.Values(m.d[:len(m.layout.Order)], m.layout.Order)
	for i, term := range m.terms {
		if m.amplitudes[i] = term.Signal(f.Time); !num.Finite(m.amplitudes[i]) {
			return assembly.Norms{}, fmt.Errorf("exact solution: %w: signal %d is %v at time %g", assembly.ErrNotFinite, i, m.amplitudes[i], f.Time)
		}
		simd.Axpy(m.d, F(-m.amplitudes[i]), m.interpolants[i])
	}
	m.team.Run(m.pass)
	var squares [products]float64
	for k := range squares {
		for i, a := range m.amplitudes {
			squares[k] += a * simd.Dot(m.remainders.gram[k][i*len(m.terms):][:len(m.terms)], m.amplitudes)
		}
		for _, sum := range m.sums {
			squares[k] += sum[k]
		}
		squares[k] = max(squares[k], 0)
	}
	return assembly.Norms{L2: math.Sqrt(squares[0]), H1Semi: math.Sqrt(squares[1]), H1: math.Sqrt(squares[0] + squares[1])}, nil
}

// sumChunk finds one chunk's part of the terms with d.
func (m *separableMeter[F]) sumChunk(chunk int) {
	lo, hi := m.layout.Chunk(chunk)
	for k, matrix := range m.matrices {
		clear(m.y[lo:hi])
		matrix.Sweep(m.y, m.d, chunk, nil)
		for i, a := range m.amplitudes {
			simd.Axpy(m.y[lo:hi], F(-2*a), m.remainders.moments[k][i][lo:hi])
		}
		m.sums[chunk][k] = krylov.Dot(m.d[lo:hi], m.y[lo:hi])
	}
}
