package sizing_test

import (
	"context"
	"math"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/internal/testkit/testmesh"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/internal/accuracy"
	"github.com/swell/swell/wave/internal/medium"
	"github.com/swell/swell/wave/internal/plan"
	"github.com/swell/swell/wave/internal/sizing"
	"github.com/swell/swell/wave/internal/zoned"
)

// Holes, pinches and sides of any kind, open ones among them, all get a plan within its budget.
func TestAnyMeshGetsAPlan(t *testing.T) { prop.Check(t, getsAPlan[float32], getsAPlan[float64]) }

func getsAPlan[F mesh.Float](t *rapid.T) {
	m, err := plan.Separate(testmesh.Mesh[F](t, 3))
	require.NoError(t, err)
	lo, hi := m.Bounds()
	r := sizing.Request[F]{
		Tolerance: math.Pow(10, rapid.Float64Range(-2.3, -1).Draw(t, "tolerance")), Frequency: rapid.Float64Range(0.3, 3).Draw(t, "wavelengths") / lo.Distance(hi),
		Boundary: medium.Boundary{}, CheckSize: func(int, float64) error { return nil },
	}
	r.Duration = 6 / r.Frequency
	for _, key := range []string{medium.Elsewhere, "some edges"} {
		r.Boundary[key] = medium.Kind(rapid.IntRange(0, int(medium.Open)).Draw(t, "kind"))
	}
	p, err := sizing.New(context.Background(), m, r)
	require.NoError(t, err)
	l, err := p.Refine(context.Background())
	require.NoError(t, err)
	d, err := zoned.New(context.Background(), l)
	require.NoError(t, err)
	require.LessOrEqual(t, d.Estimate.Error(accuracy.Ricker(), l.Periods), r.Tolerance)
	require.Less(t, d.Step*d.Step*d.MaxEigenvalue, 12.0)
}
