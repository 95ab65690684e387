package integrate

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/mesh"
)

func TestBellAnywhere(t *testing.T) { prop.Check(t, bellAnywhere[float32], bellAnywhere[float64]) }

// The load of a bell or a disc of unit integral has the sum 1, and its centre of mass
// is theirs, also where they straddle an edge or a vertex.
func bellAnywhere[F mesh.Float](t *rapid.T) {
	m, err := mesh.Rectangle(mesh.Point[F]{}, mesh.Point[F]{X: 1, Y: 1}, 4, 4)
	require.NoError(t, err)
	space, err := assembly.NewLagrange(m, rapid.IntRange(1, 4).Draw(t, "degree"))
	require.NoError(t, err)
	width, isDisc := rapid.SampledFrom([]float64{0.03, 0.01, 0.002}).Draw(t, "width"), rapid.Bool().Draw(t, "disc")
	random := prop.Rand(t)
	offset := func() float64 { return []float64{0, width, 0.2}[random.IntN(3)] * (random.Float64() - 0.5) }
	centre := mesh.Point[F]{X: F(0.5 + offset()), Y: F(0.5 + offset())}
	f := func(p mesh.Point[F]) F {
		r := p.Distance(centre) / width
		if isDisc && width >= 0.01 {
			return F(max(0, math.Copysign(1, 1-r)) / (math.Pi * width * width))
		}
		return F(math.Exp(-r*r) / (math.Pi * width * width))
	}
	rule := New(space, assembly.Region{Degree: 2 * space.Degree()})
	accuracy, err := rule.Fit(t.Context(), 1000, f)
	require.NoError(t, err)
	b, err := rule.Load(t.Context(), f)
	require.NoError(t, err)
	var sum, x float64
	for i, p := range space.Nodes() {
		sum, x = sum+float64(b[i]), x+float64(b[i]*p.X)
	}
	require.Less(t, accuracy.Error, 0.02)
	require.InDelta(t, 1, sum, max(2*1e-3, accuracy.Error))
	require.InDelta(t, float64(centre.X), x/sum, width/50)
}
