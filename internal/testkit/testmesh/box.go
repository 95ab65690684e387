package testmesh

import (
	"math"
	"math/rand/v2"

	"github.com/stretchr/testify/require"

	"github.com/swell/swell/mesh"
)

// Box returns the rectangle from the origin to (width, height), in staggered rows
// of triangles of about one size. Its edge groups are "bottom", "top", "left" and
// "right". Jitter is as for a [Polar].
func Box[F mesh.Float](t require.TestingT, width, height, size float64, jitter *rand.Rand) *mesh.Mesh[F] {
	rows, columns := max(1, int(math.Round(height/size/0.87))), max(1, int(math.Round(width/size)))
	var vertices []mesh.Point[F]
	var triangles [][3]int32
	var left, right []int32
	lines := make([][]int32, rows+1)
	for row := range lines {
		pieces := columns + row%2
		for i := range pieces + 1 {
			x, y := width*float64(i)/float64(pieces), height*float64(row)/float64(rows)
			if 0 < i && i < pieces && row%2 == 1 {
				x = width * (float64(i) - 0.25 - 0.5*float64(i-1)/float64(max(1, pieces-2))) / float64(columns)
			}
			if jitter != nil && 0 < row && row < rows && 0 < i && i < pieces {
				x, y = x+size*(jitter.Float64()-0.5)/4, y+size*(jitter.Float64()-0.5)/4
			}
			lines[row], vertices = append(lines[row], int32(len(vertices))), append(vertices, mesh.Point[F]{X: F(x), Y: F(y)})
		}
		if left, right = append(left, lines[row][0]), append(right, lines[row][pieces]); row > 0 {
			triangles = stitch(triangles, vertices, lines[row], lines[row-1])
		}
	}
	m, err := mesh.New(vertices, triangles, path("bottom", lines[0]), path("top", lines[rows]), path("left", left), path("right", right))
	require.NoError(t, err)
	return m
}

// A Placement turns a shape about the origin, scales it, and then shifts it.
type Placement struct{ Turn, Scale, X, Y float64 }

func (p Placement) vector(x, y float64) (float64, float64) {
	sin, cos := math.Sincos(p.Turn)
	return p.Scale * (x*cos - y*sin), p.Scale * (x*sin + y*cos)
}

// Place returns the image of a point.
func Place[F mesh.Float](p Placement, x, y float64) mesh.Point[F] {
	x, y = p.vector(x, y)
	return mesh.Point[F]{X: F(p.X + x), Y: F(p.Y + y)}
}

// Placed returns the image of a mesh, with its groups and curves.
func Placed[F mesh.Float](t require.TestingT, m *mesh.Mesh[float64], p Placement) *mesh.Mesh[F] {
	var vertices []mesh.Point[F]
	for _, v := range m.Vertices() {
		vertices = append(vertices, Place[F](p, v.X, v.Y))
	}
	placed, err := mesh.New(vertices, m.Triangles(), m.Groups()...)
	require.NoError(t, err)
	curves := make([]mesh.Curve, len(m.Curves()))
	for k, c := range m.Curves() {
		curves[k].Edge = c.Edge
		for _, offset := range c.Offsets {
			x, y := p.vector(offset.X, offset.Y)
			curves[k].Offsets = append(curves[k].Offsets, mesh.Point[float64]{X: x, Y: y})
		}
	}
	placed, err = placed.WithCurves(curves)
	require.NoError(t, err)
	return placed
}
