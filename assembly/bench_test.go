package assembly_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/nvb"
)

// atAMillion runs a benchmark on squares with a million nodes of degree 1 and 2.
func atAMillion(b *testing.B, run func(b *testing.B, m *mesh.Mesh[float64], degree int)) {
	for degree := 1; degree <= 2; degree++ {
		b.Run(fmt.Sprintf("P%d", degree), func(b *testing.B) {
			m := square[float64](1000 / degree)
			for b.Loop() {
				run(b, m, degree)
			}
		})
	}
}

func BenchmarkStiffness(b *testing.B) {
	atAMillion(b, func(b *testing.B, m *mesh.Mesh[float64], degree int) {
		must(assembly.Stiffness(b.Context(), must(assembly.NewLagrange(m, degree)), nil))
	})
}

func BenchmarkPoisson(b *testing.B) {
	atAMillion(b, func(b *testing.B, m *mesh.Mesh[float64], degree int) {
		l := must(assembly.NewLagrange(m, degree))
		a := must(assembly.Stiffness(b.Context(), l, nil))
		load := must(assembly.Load(b.Context(), l, nil, assembly.Region{}))
		must(assembly.Solve(b.Context(), a, load, must(l.Dirichlet(m.BoundaryEdges(), nil))))
	})
}

// BenchmarkSmall works on the 49,152 triangles of a refined L-shape.
func BenchmarkSmall(b *testing.B) {
	ctx := b.Context()
	m := must(nvb.ToSize(ctx, mesh.LShape[float64](), 0.008, nvb.Limits{})).Fine()
	require.Len(b, m.Triangles(), 49152)
	b.Run("Matrices", func(b *testing.B) {
		for b.Loop() {
			l := must(assembly.NewLagrange(m, 1))
			must(assembly.Stiffness(ctx, l, nil))
			must(assembly.Mass(ctx, l, nil))
		}
	})
	l := must(assembly.NewLagrange(m, 1))
	u := assembly.NewFunction(l, must(assembly.Load(ctx, l, nil, assembly.Region{})))
	b.Run("Load", func(b *testing.B) {
		for b.Loop() {
			must(assembly.Load(ctx, l, nil, assembly.Region{}))
		}
	})
	b.Run("Error", func(b *testing.B) {
		for b.Loop() {
			must(u.Error(ctx, nil, assembly.Region{}))
		}
	})
	b.Run("At", func(b *testing.B) {
		for b.Loop() {
			must(u.At(ctx, m.Vertices()))
		}
	})
}
