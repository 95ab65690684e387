package tiled_test

import (
	"sync"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/fem/lumped"
	"github.com/swell/swell/internal/fem/tiled"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/nvb"
)

// BenchmarkShots compares the ways to run a survey, by the time of a product and an update for each shot.
// Shots in one sweep take each group in turn, and so share its matrices, indices and weights. The mesh
// is as large and as mixed as that of Marmousi2.
func BenchmarkShots(b *testing.B) {
	m, err := mesh.Rectangle(mesh.Point[float64]{}, mesh.Point[float64]{X: 28, Y: 10}, 28, 10)
	require.NoError(b, err)
	m, err = nvb.Divide(b.Context(), m, func(t int32) int { return 3 + int(m.Centroid(t).Y)/4 }, nvb.Limits{})
	require.NoError(b, err)
	space, err := assembly.NewLumped(m, 4)
	require.NoError(b, err)
	k, err := lumped.NewStiffness(b.Context(), m, 4, lumped.Coefficient[float64]{At: func(int32, mesh.Point[float64]) float64 { return 1 }, Uniform: func(int32) bool { return true }})
	require.NoError(b, err)
	a, err := tiled.New(b.Context(), tiled.Elements[float64]{Stiffness: k, Numbering: lumped.Numbering{Nodes: space.Dim(), Components: 1, TriangleNodes: space.TriangleNodes}})
	require.NoError(b, err)
	for _, way := range []struct {
		name           string
		crews, inSweep int
	}{{"alone", 1, 1}, {"side by side", parallel.Processors(), 1}, {"2 in a sweep", 1, 2}, {"4 in a sweep", 1, 4}, {"8 in a sweep", 1, 8}, {"sweeps of 4 side by side", parallel.Processors(), 4}} {
		b.Run(way.name, func(b *testing.B) {
			defer parallel.Divide(way.crews)()
			var crews sync.WaitGroup
			for range way.crews {
				crews.Go(func() { tiled.Sweep(a, way.inSweep, b.N) })
			}
			crews.Wait()
			b.ReportMetric(float64(b.Elapsed().Microseconds())/float64(b.N*way.crews*way.inSweep), "µs/shot")
		})
	}
}
