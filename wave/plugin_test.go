package wave_test

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/swell/swell/corrector"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/timestep"
	"github.com/swell/swell/wave"
)

// verlet is an integrator for lumped systems that start at rest and have neither
// damping nor fixed unknowns.
type verlet struct{ timestep.System[float64] }

func (verlet) Prepare(_ context.Context, s timestep.System[float64]) (timestep.Scheme[float64], error) {
	return verlet{s}, nil
}

func (verlet) StableStep() float64 { return 0.02 }

func (s verlet) Run(_ context.Context, p timestep.Problem[float64], observe timestep.Observer[float64]) error {
	mass := s.Mass.RowSums()
	x, v, load, elastic := make(positions, len(mass)), make([]float64, len(mass)), make([]float64, len(mass)), make([]float64, len(mass))
	for n := 0; ; n++ {
		if err := observe(n, x); err != nil || n == p.Steps {
			return err
		}
		if err := p.Load.Eval(float64(n)*p.Step, load); err != nil {
			return err
		}
		s.Stiffness.MulVec(elastic, x)
		for i := range x {
			v[i] += p.Step * min(1, float64(n)+0.5) * (load[i] - elastic[i]) / mass[i]
			x[i] += p.Step * v[i]
		}
	}
}

type positions []float64

func (positions) Energy() float64 { return 0 }

func (x positions) Values(dst []float64, indices []int32) {
	if indices == nil {
		copy(dst, x)
	}
	for k, i := range indices {
		dst[k] = x[i]
	}
}

func TestOwnIntegrator(t *testing.T) {
	t.Parallel()
	p := shot(2, 1, point{X: -0.2}, point{X: 0.2, Y: 0.2})
	got := solve(t, mesh.LShape[float64](), setup{Size: 0.2, Integrator: verlet{}}, p)
	p.Steps = len(got.Times) - 1
	want := solve(t, mesh.LShape[float64](), setup{Size: 0.2, Integrator: timestep.Lumped[float64]{}}, p)
	assert.Equal(t, 112, p.Steps)
	assert.Less(t, distance(want.Traces[0], got.Traces[0]), 1e-11)
	assert.Less(t, distance(want.Final, got.Final), 1e-11)
}

// denseCorrector solves patches with gonum.
type denseCorrector struct{ calls atomic.Int32 }

func (c *denseCorrector) Solve(_ context.Context, p *corrector.Patch[float64], eta [][]float64) (int, error) {
	c.calls.Add(1)
	n, size := p.Stiffness.Rows, p.Stiffness.Rows+p.Constraint.Rows
	saddle := mat.NewDense(size, size, nil)
	saddle.Copy(p.Stiffness)
	if size > n {
		saddle.Slice(n, size, 0, n).(*mat.Dense).Copy(p.Constraint)
		saddle.Slice(0, n, n, size).(*mat.Dense).Copy(p.Constraint.T())
	}
	for k, load := range p.Loads {
		var x mat.VecDense
		if err := x.SolveVec(saddle, mat.NewVecDense(size, slices.Concat(load, make([]float64, size-n)))); err != nil {
			return 0, err
		}
		copy(eta[k], x.RawVector().Data)
	}
	return 0, nil
}

func TestOwnCorrector(t *testing.T) {
	t.Parallel()
	s, p, own := setup{Size: 0.4, Radius: 0.5, Boundary: soft}, shot(2, 1, point{X: -0.2}, point{X: 0.2, Y: 0.2}), new(denseCorrector)
	want := solve(t, mesh.LShape[float64](), s, p)
	s.Corrector = own
	assert.Less(t, distance(want.Traces[0], solve(t, mesh.LShape[float64](), s, p).Traces[0]), 1e-10)
	assert.Positive(t, own.calls.Load())
}

func TestBasisFile(t *testing.T) {
	t.Parallel()
	folder, patches := t.TempDir(), 0
	s := setup{Size: 0.2, Speed: halves(0, 1, 2.0), BasisFile: filepath.Join(folder, "basis.npz"), Progress: func(int, int) { patches++ }}
	m, p := mesh.LShape[float64](), shot(2, 1, point{X: -0.2}, point{X: 0.2, Y: 0.2})
	require.NoError(t, wave.Check(m, s, p))
	files, err := os.ReadDir(folder)
	require.NoError(t, err)
	assert.Empty(t, files)

	want := solve(t, m, s, p)
	assert.Positive(t, patches)
	saved, err := os.ReadFile(s.BasisFile)
	require.NoError(t, err)
	patches = 0
	assert.Equal(t, want.Traces, solve(t, m, s, p).Traces)

	for text, change := range map[string]func(*setup){
		"mesh":         func(s *setup) { s.Size = 0.1 },
		"material":     func(s *setup) { s.Speed = halves(0, 1, 3.0) },
		"boundary":     func(s *setup) { s.Boundary = soft },
		"oversampling": func(s *setup) { s.Oversampling = new(1) },
	} {
		other := s
		change(&other)
		_, err := wave.NewModel(t.Context(), m, other)
		refused(t, err, corrector.ErrMismatch, text)
	}
	kept, err := os.ReadFile(s.BasisFile)
	require.NoError(t, err)
	assert.Equal(t, saved, kept)

	require.NoError(t, os.WriteFile(s.BasisFile, saved[:len(saved)/2], 0o600))
	_, err = wave.NewModel(t.Context(), m, s)
	refused(t, err, corrector.ErrFormat, "basis.npz")
	assert.Zero(t, patches)
}
