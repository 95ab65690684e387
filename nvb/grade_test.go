package nvb_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/internal/testkit/testmesh"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/nvb"
)

// moved returns m turned by angle, shifted along x and then scaled, and labelled anew.
func moved[F mesh.Float](t require.TestingT, m *mesh.Mesh[F], angle, shift, scale float64) *mesh.Mesh[F] {
	sin, cos := math.Sincos(angle)
	var vertices []mesh.Point[F]
	for _, p := range m.Vertices() {
		x, y := float64(p.X), float64(p.Y)
		vertices = append(vertices, mesh.Point[F]{X: F(scale * (cos*x - sin*y + shift)), Y: F(scale * (sin*x + cos*y))})
	}
	m, err := mesh.New(vertices, m.Triangles(), m.Groups()...)
	require.NoError(t, err)
	return m
}

func TestGrade(t *testing.T) { prop.Check(t, grade[float32], grade[float64]) }

// The domain is convex, since grading does not pass through walls.
func grade[F mesh.Float](t *rapid.T) {
	m, err := mesh.Rectangle(mesh.Point[F]{}, mesh.Point[F]{X: 1, Y: 0.8}, rapid.IntRange(1, 6).Draw(t, "nx"), rapid.IntRange(1, 6).Draw(t, "ny"))
	require.NoError(t, err)
	r := prop.Rand(t)
	radius, degree := 0.1+0.5*r.Float64(), 1+r.IntN(2)
	var toward []nvb.Corner
	for range 1 + r.IntN(3) {
		toward = append(toward, nvb.Corner{Vertex: int32(r.IntN(len(m.Vertices()))), Exponent: 0.7 + r.Float64()})
	}
	got, err := nvb.Grade(t.Context(), m, toward, nvb.Grading{Radius: radius, Degree: degree})
	require.NoError(t, err)
	checkRefinement(t, got.Mesh)
	require.Equal(t, unrefined(m).refine(func(p [3]mesh.Point[F], ancestor int32) bool {
		for _, c := range toward {
			var x, y float64
			for _, q := range p {
				dx, dy := q.Sub(m.Vertices()[c.Vertex])
				x, y = x+dx/3, y+dy/3
			}
			share, mu := math.Hypot(x, y)/radius, 0.6*c.Exponent/float64(degree)
			if share < 1 && diameter(p) > m.Diameter(ancestor)*math.Pow(share, 1-mu) {
				return true
			}
		}
		return false
	}), fineSoup(got.Mesh))
}

func TestGradeIgnoresPlaceAndUnit(t *testing.T) {
	prop.Check(t, invariance[float32], invariance[float64])
}

func invariance[F mesh.Float](t *rapid.T) {
	m, shift := testmesh.Mesh[F](t, 4), 1e4
	if num.Single[F]() {
		shift = 0.5
	}
	if rapid.Bool().Draw(t, "structured") {
		b, err := nvb.Split(t.Context(), mesh.LShape[F](), 2, nvb.Limits{})
		require.NoError(t, err)
		m = b.Fine()
	}
	r := prop.Rand(t)
	graded := func(m *mesh.Mesh[F]) [][3]int32 {
		toward, err := nvb.FindCorners(m, nil, 1)
		require.NoError(t, err)
		result, err := nvb.Grade(t.Context(), m, toward, nvb.Grading{})
		require.NoError(t, err)
		require.False(t, result.Truncated)
		return result.Mesh.Fine().Triangles()
	}
	require.Equal(t, graded(moved(t, m, 0, 0, 1)), graded(moved(t, m, 7*r.Float64(), shift*r.Float64(), math.Pow(10, 12*r.Float64()-6))))
}

func TestGradeStopsAtAWall(t *testing.T) {
	b, err := nvb.Split(t.Context(), mesh.Slit[float64](), 3, nvb.Limits{})
	require.NoError(t, err)
	const upperLip = 1 // the vertex at (½, 0), above the slit
	r, err := nvb.Grade(t.Context(), b.Fine(), []nvb.Corner{{Vertex: upperLip, Exponent: 0.5}}, nvb.Grading{Radius: 0.2})
	require.NoError(t, err)
	require.NotEmpty(t, r.Mesh.Midpoints())
	for _, p := range r.Mesh.Fine().Vertices()[len(b.Fine().Vertices()):] {
		assert.GreaterOrEqual(t, p.Y, 0.0)
	}
}

// Conformity would cut the sliver long after its neighbour is too small to matter.
func TestASliverStopsTheRefinementBesideIt(t *testing.T) {
	for _, height := range []float32{1e-2, 1e-3, 1e-4, 1e-5} {
		vertices := []mesh.Point[float32]{{X: 1, Y: 1}, {X: 2, Y: 1}, {X: 1.5, Y: 2}, {X: 1.3, Y: 1 - height}}
		m, err := mesh.New(vertices, [][3]int32{{0, 1, 2}, {0, 1, 3}})
		require.NoError(t, err)
		r, err := nvb.Grade(t.Context(), m, []nvb.Corner{{Exponent: 0.25}}, nvb.Grading{})
		require.NoError(t, err, height)
		assert.True(t, r.Truncated)
	}
}

func TestDeepRefinementIsTruncated(t *testing.T) {
	prop.Both(t, truncation[float32], truncation[float64])
}

func truncation[F mesh.Float](t *testing.T) {
	far := 1e9
	if num.Single[F]() {
		far = 10
	}
	for _, shift := range []float64{0, far} {
		m := moved(t, mesh.LShape[F](), 0.3, shift, 1)
		r, err := nvb.Threshold(t.Context(), m, 1.0/16, corners(t, m), nvb.Limits{})
		require.NoError(t, err)
		assert.Equal(t, shift != 0, r.Truncated)
		_, err = mesh.New(r.Mesh.Fine().Vertices(), r.Mesh.Fine().Triangles(), r.Mesh.Fine().Groups()...)
		assert.NoError(t, err)

		// No grading is deep enough for this exponent, even at the origin.
		r, err = nvb.Grade(t.Context(), m, []nvb.Corner{{Exponent: 1e-3}}, nvb.Grading{Radius: 1})
		require.NoError(t, err)
		assert.True(t, r.Truncated)
		_, err = mesh.New(r.Mesh.Fine().Vertices(), r.Mesh.Fine().Triangles(), r.Mesh.Fine().Groups()...)
		assert.NoError(t, err)
	}
}
