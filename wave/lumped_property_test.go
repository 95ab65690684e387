package wave_test

import (
	"context"
	"math"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/internal/testkit/testmesh"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave"
)

// A lumpedTrial is a model on a random mesh with random tiny triangles, and two points in it.
type lumpedTrial[F mesh.Float] struct {
	*wave.Model[F]
	rebuild func() *wave.Model[F]
	points  [2]mesh.Point[F]
}

func drawLumped[F mesh.Float](t *rapid.T, cells int) (c lumpedTrial[F]) {
	m := testmesh.Divided[F](t, cells, 3)
	s := wave.Setup[F]{Space: wave.Lumped, Degree: rapid.IntRange(2, 4).Draw(t, "degree")}
	if _, err := m.Select(2, "some triangles"); err == nil {
		s.Speed = constants[F](map[string]float64{wave.Elsewhere: 1, "some triangles": rapid.Float64Range(0.5, 2).Draw(t, "speed")})
	}
	c.rebuild = func() *wave.Model[F] {
		model, err := wave.NewModel(context.Background(), m, s)
		require.NoError(t, err)
		return model
	}
	for k := range c.points {
		c.points[k] = m.Centroid(int32(rapid.IntRange(0, len(m.Triangles())-1).Draw(t, "triangle")))
	}
	c.Model = c.rebuild()
	return c
}

func (c lumpedTrial[F]) run(t *rapid.T, steps int, p wave.Problem[F]) *wave.Result[F] {
	p.Steps, p.End = steps, float64(steps)*c.Info().StableStep*0.999
	result, err := c.Run(context.Background(), p)
	require.NoError(t, err)
	return result
}

// noise is a field that holds all the modes of a mesh.
func noise[F mesh.Float](p mesh.Point[F]) F { return F(math.Sin(1e4 * float64(p.X+3*p.Y*p.Y))) }

func TestLumpedInvariants(t *testing.T) {
	t.Parallel()
	prop.Check(t, lumpedInvariants[float32], lumpedInvariants[float64])
}

func lumpedInvariants[F mesh.Float](t *rapid.T) {
	c := drawLumped[F](t, 2)
	energy := c.run(t, 40, wave.Problem[F]{Initial: noise[F], RecordEnergy: true}).Energy
	require.InEpsilon(t, energy[0], energy[40], byPrecision[F](1e-3, 1e-10), "energy")

	for _, u := range c.run(t, 40, wave.Problem[F]{Initial: wave.Constant(F(0.3))}).Final {
		require.Equal(t, F(0.3), u, "a constant")
	}

	frequency := 0.05 / c.Info().StableStep
	there, back := c.run(t, 150, shot(0, frequency, c.points[0], c.points[:]...)), c.run(t, 150, shot(0, frequency, c.points[1], c.points[0]))
	for n, u := range back.Traces[0] {
		require.InDelta(t, there.Traces[1][n], u, byPrecision[F](1e-3, 1e-8)*math.Abs(peak(there.Traces[0])), "reciprocity")
	}
}

func TestLumpedBitsDoNotDependOnTheWorkers(t *testing.T) {
	prop.Both(t, sameBitsOnAnyWorkers[float32], sameBitsOnAnyWorkers[float64])
}

func sameBitsOnAnyWorkers[F mesh.Float](t *testing.T) {
	m := testmesh.Placed[F](t, flawedBoxes(t, 6, 5)["speck"], unmoved)
	s := wave.Setup[F]{Tolerance: 0.01, Frequency: 1, Duration: 3, Boundary: kinds{"left": wave.Open, "top": wave.Absorbing}}
	var finals [][]F
	for _, workers := range []int{1, 2, 5} {
		prop.WithWorkers(workers, func() { finals = append(finals, solve(t, m, s, shot(3, 1, at[F](0.5, 4))).Final) })
		require.Equal(t, finals[0], finals[len(finals)-1])
	}
}
