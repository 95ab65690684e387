package csr_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/internal/testkit/testmat"
)

func TestAsymmetryTolerance(t *testing.T) {
	prop.Check(t, asymmetryTolerance[float32], asymmetryTolerance[float64])
}

// asymmetryTolerance scatters faults of both sizes, on and off the pattern.
func asymmetryTolerance[F num.Float](t *rapid.T) {
	r := prop.Rand(t)
	n := 1 + r.IntN(12)
	a := csr.Add(testmat.RandomSPD[F](r, n, 2), 0.01, testmat.Random[F](r, n, n, 2))
	gap := func(i, j int) float64 {
		return math.Abs(float64(a.At(i, j)-a.At(j, i))) / math.Sqrt(math.Abs(float64(a.At(i, i)*a.At(j, j))))
	}
	largest := 0.0
	for k := range n * n {
		largest = max(largest, gap(k/n, k%n))
	}
	_, _, found := a.Asymmetry(1.001 * largest)
	require.False(t, found)
	for _, tolerance := range []float64{0, 0.5 * largest, 0.999 * largest} {
		i, j, found := a.Asymmetry(tolerance)
		require.Equal(t, largest > 0, found)
		require.True(t, !found || gap(i, j) > 0.999*tolerance, "entry (%d, %d)", i, j)
	}
}
