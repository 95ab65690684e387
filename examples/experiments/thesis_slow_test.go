//go:build slow

package main

import (
	"cmp"
	"math"
	"os"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/examples/internal/problems"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/nvb"
	"github.com/swell/swell/timestep"
	"github.com/swell/swell/wave"
)

// finestLevel returns the largest 1/H to run: SWELL_FINEST, or 128.
func finestLevel(t *testing.T) int {
	n, err := strconv.Atoi(cmp.Or(os.Getenv("SWELL_FINEST"), "128"))
	require.NoError(t, err, "SWELL_FINEST")
	require.True(t, 32 <= n && n <= 512, "SWELL_FINEST must be from 32 to 512")
	return n
}

// Augmenting moves these errors by less than 0.1 %, so they hold for either kind.
var leapfrogColumns = []column{
	{"leapfrog m=2", "iterative_leapfrog", 2, true, map[int]float64{
		32: 1.35095e-3, 64: 6.96820e-4, 128: 3.80683e-4, 256: 2.35217e-4, 512: 1.75244e-4,
	}},
	{"leapfrog m=3", "iterative_leapfrog", 3, true, map[int]float64{
		32: 1.32771e-3, 64: 6.65340e-4, 128: 3.36544e-4, 256: 1.71977e-4, 512: 8.92752e-5,
	}},
}

func TestThesisTable(t *testing.T) {
	for n := 4; n <= finestLevel(t); n *= 2 {
		for _, c := range lumpedColumns {
			c.check(t, n, 4097)
		}
		for _, c := range leapfrogColumns {
			if n >= 32 {
				c.check(t, n, 32*n+1) // more samples move the error by about 0.01 %
			}
		}
	}
}

// Steps this short on a graded mesh lose the rate if a scheme solves for the next
// value and not for the increment. The run has the library's own start: the thesis's
// excites modes that no step resolves, and adds an erratic part to the H¹ error.
func TestCrankNicolsonKeepsItsRate(t *testing.T) {
	fine := min(finestLevel(t), 64)
	for name, solver := range map[string]timestep.Solver{"direct": {}, "iterative": {Iterative: true, Tolerance: 1e-10}} {
		t.Run(name, func(t *testing.T) {
			wide, narrow := crankNicolsonError(t, fine/2, solver), crankNicolsonError(t, fine, solver)
			t.Logf("H = 1/%d and 1/%d: h1 %.5e and %.5e, l2 %.5e and %.5e", fine/2, fine, wide.H1, narrow.H1, wide.L2, narrow.L2)
			assert.InDelta(t, 1, math.Log2(wide.H1/narrow.H1), 0.05)
			assert.InDelta(t, 2, math.Log2(wide.L2/narrow.L2), 0.05)
		})
	}
}

func crankNicolsonError(t *testing.T, n int, solver timestep.Solver) assembly.Norms {
	graded, err := nvb.Threshold(t.Context(), mesh.LShape[float64](), 1/float64(n), []nvb.Corner{{Exponent: 2.0 / 3}}, nvb.Limits{})
	require.NoError(t, err)
	model, err := wave.NewBiscaleModel(t.Context(), graded.Mesh, wave.Setup[float64]{
		Space:      wave.Fine,
		Boundary:   map[string]wave.BoundaryKind{wave.Elsewhere: wave.Dirichlet},
		Integrator: timestep.CrankNicolson[float64]{Solver: solver},
	})
	require.NoError(t, err)
	p := problems.Thesis[float64]()
	p.Steps, p.Acceleration = 4096, nil
	result, err := model.Run(t.Context(), p)
	require.NoError(t, err)
	return result.Error
}
