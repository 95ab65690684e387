package mesh

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/internal/files/filenotes"
)

func TestWithSide(t *testing.T) {
	plain := LShape[float64]()
	filenotes.Of(plain).Warnings = []string{"periodic"}
	filenotes.Of(plain).Empty = []filenotes.Group{{Name: "lost", Dim: 1}}
	m, err := plain.WithCurves([]Curve{{Edge: plain.BoundaryEdges()[0], Offsets: []Point[float64]{{0.01, 0.01}}}})
	require.NoError(t, err)

	// The line y = 0 has one edge on the boundary and one inside.
	onAxis := func(a, b Point[float64]) bool { return a.Y == 0 && b.Y == 0 }
	named, err := m.WithSide("step", onAxis)
	require.NoError(t, err)
	edges, err := named.Select(1, "step")
	require.NoError(t, err)
	want, _ := m.FindEdge(0, 1)
	assert.Equal(t, []int32{want}, edges)
	assert.Equal(t, m.Curves(), named.Curves())
	assert.Equal(t, []string{"periodic"}, named.Warnings())
	assert.Len(t, m.Groups(), 2)

	for _, name := range []string{"", "outer", "Outer", "2", "lost"} {
		_, err = m.WithSide(name, onAxis)
		assert.ErrorIs(t, err, ErrInvalid, name)
	}
	_, err = m.WithSide("far", func(a, _ Point[float64]) bool { return a.X > 1 })
	assert.ErrorContains(t, err, "from (-0.5, -0.5) to (0.5, 0.5)")
}
