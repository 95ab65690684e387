package tiled_test

import (
	"context"
	"math"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/fem/lumped"
	"github.com/swell/swell/internal/fem/tiled"
	"github.com/swell/swell/internal/linalg/strips"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/internal/testkit/testmesh"
	"github.com/swell/swell/mesh"
)

func TestProductsAndRowsSumTheTriangles(t *testing.T) {
	prop.Check(t, sumsTriangles[float32], sumsTriangles[float64])
}

func sumsTriangles[F mesh.Float](t *rapid.T) {
	ctx, m, degree := context.Background(), testmesh.Divided[F](t, 3, 5), rapid.IntRange(2, 4).Draw(t, "degree")
	space, err := assembly.NewLumped(m, degree)
	require.NoError(t, err)
	uniform := lumped.Coefficient[F]{At: func(int32, mesh.Point[F]) F { return 3 }, Uniform: func(int32) bool { return true }}
	k, err := lumped.NewStiffness(ctx, m, degree, uniform)
	if rapid.Bool().Draw(t, "solid") {
		k, err = lumped.NewElastic(ctx, m, degree, uniform, func(int32, mesh.Point[F]) F { return 1 })
	}
	require.NoError(t, err)
	u := lumped.Numbering{Nodes: space.Dim(), Components: k.Components, TriangleNodes: space.TriangleNodes}
	a, err := tiled.New(ctx, tiled.Elements[F]{Stiffness: k, Numbering: u})
	require.NoError(t, err)

	x, want, size, n := prop.Vector[F](prop.Rand(t), u.Len()), make([]float64, u.Len()), make([]float64, u.Len()), k.Unknowns()
	local := make([]float64, n*n)
	for triangle := range int32(len(m.Triangles())) {
		k.Matrix(local, triangle)
		unknowns := u.AppendUnknowns(nil, triangle)
		for i, entry := range local {
			want[unknowns[i/n]] += entry * float64(x[unknowns[i%n]])
			size[unknowns[i/n]] += math.Abs(entry)
		}
	}
	layout, product := a.Layout(), a.NewProduct()
	defer product.Team().Close()
	arranged, got := strips.Arranged(layout, x), make([]F, layout.Len())
	strips.Mul(product, layout, got, arranged)
	// Triangles that share a matrix differ by the rounding of their coordinates.
	tolerance := max(1e-9, 1e4*num.Eps[F]())
	for i, place := range layout.Place {
		if math.Abs(want[i]-float64(got[place])) > tolerance*size[i] {
			t.Fatalf("entry %d is %v, want %v", i, got[place], want[i])
		}
	}
	rows, wide := a.Rows(layout.Place[:7]), num.Convert[float64](arranged)
	for i := range rows.Rows {
		require.InDelta(t, want[i], rows.RowDot(i, wide), tolerance*size[i])
	}
}
