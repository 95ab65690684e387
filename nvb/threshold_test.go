package nvb_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/mesh"
	"github.com/swell/swell/nvb"
)

func corners[F mesh.Float](t testing.TB, m *mesh.Mesh[F]) []nvb.Corner {
	found, err := nvb.FindCorners(m, m.BoundaryEdges(), 1)
	require.NoError(t, err)
	return found
}

// The counts are those of table 8.1 in Longva's thesis.
func TestThresholdGivesTheThesisCounts(t *testing.T) {
	m := mesh.LShape[float64]()
	for level, want := range [][2]int{{65, 322}, {225, 1404}, {833, 5970}, {3201, 24690}, {12545, 100592}, {49665, 405984}} {
		r, err := nvb.Threshold(t.Context(), m, math.Ldexp(1, -2-level), corners(t, m), nvb.Limits{})
		require.NoError(t, err)
		assert.Equal(t, want, [2]int{len(r.Mesh.Coarse().Vertices()), len(r.Mesh.Fine().Vertices())})
		assert.False(t, r.Truncated)
	}
}

// The counts are those of an independent NumPy prototype.
func TestGradeGivesThePrototypeCounts(t *testing.T) {
	m := mesh.LShape[float64]()
	for level, want := range []int{338, 1258, 4902, 19216} {
		uniform, err := nvb.ToSize(t.Context(), m, math.Ldexp(1, -3-level), nvb.Limits{})
		require.NoError(t, err)
		r, err := nvb.Grade(t.Context(), uniform.Fine(), corners(t, m), nvb.Grading{Radius: 0.25})
		require.NoError(t, err)
		assert.Len(t, r.Mesh.Fine().Vertices(), want)
	}
}

func BenchmarkThreshold(b *testing.B) {
	m := mesh.LShape[float64]()
	for b.Loop() {
		_, err := nvb.Threshold(b.Context(), m, 1.0/64, corners(b, m), nvb.Limits{})
		require.NoError(b, err)
	}
}
