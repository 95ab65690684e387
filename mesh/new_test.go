package mesh_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/internal/testkit/testmesh"
	"github.com/swell/swell/mesh"
)

func points[F mesh.Float](xy ...float64) (p []mesh.Point[F]) {
	for pair := range slices.Chunk(xy, 2) {
		p = append(p, mesh.Point[F]{X: F(pair[0]), Y: F(pair[1])})
	}
	return p
}

// square returns the corners of the unit square, followed by more points.
func square[F mesh.Float](more ...float64) []mesh.Point[F] {
	return points[F](append([]float64{0, 0, 1, 0, 1, 1, 0, 1}, more...)...)
}

func TestBadArrays(t *testing.T) { prop.Both(t, badArrays[float32], badArrays[float64]) }

func badArrays[F mesh.Float](t *testing.T) {
	for _, c := range []struct {
		message   string
		vertices  []mesh.Point[F]
		triangles [][3]int32
	}{
		{"no triangles", square[F](), nil},
		{"triangle 1 has vertex 4, outside 0 to 3", square[F](), [][3]int32{{0, 1, 2}, {0, 2, 4}}},
		{"triangle 0 has vertex -1", square[F](), [][3]int32{{-1, 1, 2}}},
		{`vertex 1 is at \(NaN`, points[F](0, 0, math.NaN(), 0, 0, 1), [][3]int32{{0, 1, 2}}},
		{`vertex 2 is at \(0, \+Inf`, points[F](0, 0, 1, 0, 0, math.Inf(1)), [][3]int32{{0, 1, 2}}},
		{"vertex 3 .* in no triangle", square[F](), [][3]int32{{0, 1, 2}}},
		{"triangle 1 .* degenerate", square[F](), [][3]int32{{0, 1, 2}, {0, 3, 3}}},
		{"triangle 0 .* degenerate", square[F](), [][3]int32{{1, 1, 1}}},
		{"triangle 0 .* degenerate", points[F](0.1, 0.3, 0.2, 0.6, 0.3, 0.9), [][3]int32{{0, 1, 2}}},
		{"edge 0–2.* is in 3 triangles", square[F](2, 0), [][3]int32{{0, 1, 2}, {0, 2, 3}, {0, 4, 2}}},
		{"triangles 0 and 1 overlap at edge 0–1", square[F](), [][3]int32{{0, 1, 2}, {0, 1, 3}}},
		{"triangles 0 and 1 overlap", square[F]()[:3], [][3]int32{{0, 1, 2}, {2, 1, 0}}},
		{"vertex 4 .* hanging node .* triangle 0", square[F](.5, .5), [][3]int32{{0, 1, 2}, {0, 4, 3}, {4, 2, 3}}},
		{"vertex 4 .* hanging node", square[F](.1, .1, .7, .7), [][3]int32{{0, 1, 2}, {0, 4, 3}, {4, 5, 3}, {5, 2, 3}}},
	} {
		m, err := mesh.New(c.vertices, c.triangles)
		assert.Nil(t, m)
		if assert.ErrorIs(t, err, mesh.ErrInvalid, c.message) {
			assert.Regexp(t, c.message, err.Error())
		}
	}
}

func TestCoordinatesOutOfRange(t *testing.T) {
	one := [][3]int32{{0, 1, 2}}
	for _, unit := range []float64{1e-30, 1e30} {
		_, err := mesh.New(points[float32](0, 0, unit, 0, 0, unit), one)
		assert.ErrorContains(t, err, "change the unit of length", unit)
	}
	for _, unit := range []float64{1e-150, 1e150, 1e300} {
		_, err := mesh.New(points[float64](0, 0, unit, 0, 0, unit), one)
		assert.ErrorContains(t, err, "change the unit of length", unit)
	}
	far := []float64{1e6, 1e6, 1e6 + .25, 1e6, 1e6, 1e6 + .25}
	_, err := mesh.New(points[float32](far...), one)
	assert.ErrorContains(t, err, "move the mesh toward the origin or use float64")
	_, err = mesh.New(points[float64](far...), one)
	assert.NoError(t, err)

	// In float32 these three are one point.
	_, err = mesh.New(points[float32](1e6, 1e6, 1e6+.01, 1e6, 1e6, 1e6+.01), one)
	assert.ErrorContains(t, err, "move the mesh toward the origin or use float64")
}

func TestAwkwardButValid(t *testing.T) { prop.Both(t, awkward[float32], awkward[float64]) }

func awkward[F mesh.Float](t *testing.T) {
	for name, c := range map[string]struct {
		vertices  []mesh.Point[F]
		triangles [][3]int32
		boundary  int
	}{
		"one sliver":       {points[F](0, 0, 1, 0, .5, 8e-7), [][3]int32{{0, 1, 2}}, 3},
		"a thin strip":     {points[F](0, 0, 1, 0, .7, 9e-7, .3, 9e-7), [][3]int32{{0, 1, 2}, {0, 2, 3}}, 4},
		"a pinch":          {points[F](0, 0, 1, 0, 0, 1, -1, 0, 0, -1), [][3]int32{{0, 1, 2}, {0, 3, 4}}, 6},
		"a slit":           {square[F](1, 1), [][3]int32{{0, 1, 2}, {0, 4, 3}}, 6},
		"an uneven slit":   {square[F](1, 1, .5, .5), [][3]int32{{0, 1, 2}, {0, 5, 3}, {5, 4, 3}}, 7},
		"a crack":          {square[F](.5, .5, .5, .5), [][3]int32{{0, 1, 4}, {4, 1, 2}, {0, 5, 3}, {5, 2, 3}}, 8},
		"an uneven crack":  {square[F](.4, .4, .6, .6), [][3]int32{{0, 1, 4}, {4, 1, 2}, {0, 5, 3}, {5, 2, 3}}, 8},
		"a narrow opening": {square[F](.499, .501), [][3]int32{{0, 1, 2}, {0, 4, 3}, {4, 2, 3}}, 7},
	} {
		m, err := mesh.New(c.vertices, c.triangles)
		if assert.NoError(t, err, name) {
			assert.Len(t, m.BoundaryEdges(), c.boundary, name)
		}
	}
}

func TestHangingNodes(t *testing.T) { prop.Check(t, hangingNodes[float32], hangingNodes[float64]) }

// Cutting one triangle makes a hanging node exactly if the edge has two.
func hangingNodes[F mesh.Float](t *rapid.T) {
	m, r := testmesh.Mesh[F](t, 5), prop.Rand(t)
	shift := F(rapid.SampledFrom([]float64{0, 100}).Draw(t, "shift"))
	for s, z := range m.Triangles() {
		p, share := m.Points(int32(s)), F(0.1+0.8*r.Float64())
		vertices := append(slices.Clone(m.Vertices()), mesh.Point[F]{X: p[0].X + share*(p[2].X-p[0].X), Y: p[0].Y + share*(p[2].Y-p[0].Y)})
		for v := range vertices {
			vertices[v].X += shift
		}
		cut := int32(len(vertices) - 1)
		triangles := append(slices.Clone(m.Triangles()), [3]int32{z[2], cut, z[1]})
		triangles[s] = [3]int32{z[1], cut, z[0]}
		if _, err := mesh.New(vertices, triangles); m.Neighbors(int32(s))[1] < 0 {
			require.NoError(t, err)
		} else {
			require.ErrorContains(t, err, "hanging node")
		}
	}
}

func TestNewCopiesItsInput(t *testing.T) {
	vertices, triangles, edges := square[float64](), [][3]int32{{0, 1, 2}, {2, 3, 0}}, [][2]int32{{0, 1}}
	m, err := mesh.New(vertices, triangles, mesh.Group{Dim: 1, Edges: edges})
	require.NoError(t, err)
	clear(vertices)
	clear(triangles)
	clear(edges)
	assert.Equal(t, 1.0, area(m))
	assert.Equal(t, [][2]int32{{0, 1}}, m.Groups()[0].Edges)
}

func TestShapes(t *testing.T) { prop.Both(t, shapes[float32], shapes[float64]) }

func shapes[F mesh.Float](t *testing.T) {
	lo, hi := mesh.Point[F]{X: -0.7, Y: 0.1}, mesh.Point[F]{X: 0.3, Y: 0.9}
	rectangle, err := mesh.Rectangle(lo, hi, 3, 7)
	require.NoError(t, err)
	gotLo, gotHi := rectangle.Bounds()
	assert.Equal(t, [2]mesh.Point[F]{lo, hi}, [2]mesh.Point[F]{gotLo, gotHi})
	for want, m := range map[float64]*mesh.Mesh[F]{0.8: rectangle, 0.75: mesh.LShape[F](), 1: mesh.Slit[F]()} {
		assert.InDelta(t, want, area(m), 1e-6)
		var sides []int32
		for _, g := range m.Groups() {
			edges, err := m.Select(1, g.Name)
			require.NoError(t, err)
			sides = append(sides, edges...)
		}
		assert.ElementsMatch(t, m.BoundaryEdges(), sides)
	}

	_, err = mesh.Rectangle(hi, lo, 1, 1)
	assert.ErrorIs(t, err, mesh.ErrInvalid)
	_, err = mesh.Rectangle(lo, hi, 0, 1)
	assert.ErrorIs(t, err, mesh.ErrInvalid)
	_, err = mesh.Rectangle(lo, mesh.Point[F]{X: F(math.Inf(1)), Y: 1}, 1, 1)
	assert.ErrorIs(t, err, mesh.ErrInvalid)
	_, err = mesh.Rectangle(lo, hi, math.MaxInt, math.MaxInt)
	assert.ErrorIs(t, err, mesh.ErrTooLarge)
}
