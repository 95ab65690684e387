package open_test

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/swell/swell/internal/fem/geometry"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/nvb"
	"github.com/swell/swell/wave/internal/medium"
	"github.com/swell/swell/wave/internal/open"
)

// drawConvex returns a polygon in an ellipse. Some of its sides are the group "walls".
func drawConvex[F mesh.Float](t *rapid.T) *mesh.Mesh[F] {
	r, sides := prop.Rand(t), rapid.IntRange(3, 30).Draw(t, "sides")
	vertices, walls, share := []mesh.Point[F]{{}}, mesh.Group{Name: "walls", Dim: 1}, rapid.Float64Range(0, 0.7).Draw(t, "share of walls")
	var triangles [][3]int32
	for k := range int32(sides) {
		sin, cos := math.Sincos(2 * math.Pi * (float64(k) + 0.4*r.Float64()) / float64(sides))
		vertices, triangles = append(vertices, mesh.Point[F]{X: F(3 * cos), Y: F(2 * sin)}), append(triangles, [3]int32{0, k + 1, (k+1)%int32(sides) + 1})
		if k > 0 && r.Float64() < share {
			walls.Edges = append(walls.Edges, [2]int32(triangles[k][1:]))
		}
	}
	m, err := mesh.New(vertices, triangles, walls)
	require.NoError(t, err)
	return divided(t, m, rapid.IntRange(1, 3).Draw(t, "parts"))
}

func divided[F mesh.Float](t *rapid.T, m *mesh.Mesh[F], parts int) *mesh.Mesh[F] {
	m, err := nvb.Divide(context.Background(), m, func(int32) int { return parts }, nvb.Limits{})
	require.NoError(t, err)
	return m
}

func TestLayerFitsAnyConvexOutline(t *testing.T) { prop.Check(t, fits[float32], fits[float64]) }

func fits[F mesh.Float](t *rapid.T) {
	m, boundary := drawConvex[F](t), medium.Boundary{medium.Elsewhere: medium.Open, "walls": medium.Neumann}
	sides, err := medium.FindSides(m, boundary)
	require.NoError(t, err)
	o, err := open.Attach(m, boundary, sides[medium.Open], open.Profile{
		Width: 0.4, Rate: 1, Highest: 3, Suffices: func(_, _, stretch float64) bool { return stretch > 2.5 },
	})
	require.NoError(t, err)
	// A wall may meet the sides too flatly to go on, but no wave can come back.
	require.NotContains(t, strings.Join(o.Warnings, ""), "come back")
	fine := divided(t, o.Mesh, 2)
	sides, err = medium.FindSides(fine, o.Boundary)
	require.NoError(t, err)
	require.Empty(t, sides[medium.Open])

	trimmed, err := o.Trim(fine)
	require.NoError(t, err)
	require.Len(t, trimmed.Groups(), 1)
	require.InEpsilon(t, area(m), area(trimmed), 1e-5)

	// The gradients must be those of one continuous field that vanishes where the layer starts, and
	// they must stretch rather than squeeze.
	gradients := o.Gradients(fine)
	first := int32(len(fine.Triangles()) - len(gradients))
	along := func(triangle int32, dx, dy float64) []float64 {
		var g geometry.Tensor
		if triangle >= first {
			g = gradients[triangle-first]
		}
		return []float64{g[0][0]*dx + g[0][1]*dy, g[1][0]*dx + g[1][1]*dy}
	}
	for e, ends := range fine.Edges() {
		if pair := fine.EdgeTriangles(int32(e)); pair[1] >= 0 && slices.Max(pair[:]) >= first {
			dx, dy := fine.Vertices()[ends[0]].Sub(fine.Vertices()[ends[1]])
			require.InDeltaSlice(t, along(pair[0], dx, dy), along(pair[1], dx, dy), 1e-3)
		}
	}
	for _, g := range gradients {
		mixed := (g[0][1] + g[1][0]) / 2
		require.Greater(t, g.Trace()/2-math.Hypot((g[0][0]-g[1][1])/2, mixed), -0.1*g.Trace(), "%v", g)
	}
}

func area[F mesh.Float](m *mesh.Mesh[F]) (sum float64) {
	for t := range m.Triangles() {
		sum += m.Area(int32(t))
	}
	return sum
}
