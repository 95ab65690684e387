package chol

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/testkit/testmat"
)

func forGrids(b *testing.B, run func(*testing.B, *csr.Matrix[float64])) {
	for _, side := range []int{20, 60, 170, 1000} {
		b.Run(fmt.Sprint(side*side), func(b *testing.B) {
			run(b, testmat.GridLaplacian[float64](testmat.Grid{NX: side, NY: side, Triangles: true}))
		})
	}
}

func BenchmarkCompute(b *testing.B) {
	forGrids(b, func(b *testing.B, a *csr.Matrix[float64]) {
		var f Factor[float64]
		for b.Loop() {
			require.NoError(b, f.Compute(b.Context(), a, Settings{}))
		}
		entries := 0
		for _, size := range f.chunks {
			entries += size
		}
		b.ReportMetric(float64(entries)/float64(a.Rows), "entries/row")
	})
}

func BenchmarkSolve(b *testing.B) {
	forGrids(b, func(b *testing.B, a *csr.Matrix[float64]) {
		var f Factor[float64]
		require.NoError(b, f.Compute(b.Context(), a, Settings{}))
		rhs, x := randomVector[float64](a.Rows), make([]float64, a.Rows)
		var work []float64
		for b.Loop() {
			copy(x, rhs)
			f.Solve(x, &work)
		}
	})
}
