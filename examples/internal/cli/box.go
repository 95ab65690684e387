package cli

import (
	"fmt"
	"math"
	"slices"

	"github.com/swell/swell/mesh"
)

// The library divides each triangle of a box by a whole number to suit the local speed. Wide
// triangles leave it a fine choice of numbers, but much wider ones take it two rounds of
// division, which waste unknowns.
const (
	slowWavelengths = 1.5 // in a triangle's side, for the slowest waves
	fastWavelengths = 0.4 // at least, for the fastest: about what an undivided element resolves
	fewestTriangles = 60
	mostTriangles   = 20_000 // keeps the box cheap when the library is going to refuse the work
)

// rowHeight is that of an equilateral triangle with sides of 1.
var rowHeight = math.Sqrt(3) / 2

// newBox fills r with rows of nearly equilateral triangles, and names its four sides. Each
// mark that lies on a side becomes a vertex. The wavelengths are infinite if there are none.
func newBox[F mesh.Float](r rectangle, shortest, longest float64, marks []mesh.Point[float64], maxTriangles int) (*mesh.Mesh[F], error) {
	lo, hi := r.bounds()
	width, height := hi.Sub(lo)
	sideFor := func(triangles float64) float64 { return math.Sqrt(2 * width * height / rowHeight / triangles) }
	side := max(slowWavelengths*shortest, fastWavelengths*longest)
	side = min(max(side, sideFor(mostTriangles)), sideFor(fewestTriangles), width/2)
	rows := math.Ceil(height / (rowHeight * side))
	columns := max(2, math.Round(width/(height/rows/rowHeight)))
	if count := 2 * rows * columns; !(count <= float64(maxTriangles)) {
		return nil, fmt.Errorf("mesh %w: a box of %g by %g takes %.3g triangles, and the limit is %d; check its corners, or raise MaxTriangles",
			mesh.ErrTooLarge, width, height, count, maxTriangles)
	}

	var heights []float64
	for _, p := range marks {
		if p.X <= lo.X || p.X >= hi.X {
			heights = append(heights, p.Y)
		}
	}
	var vertices []mesh.Point[F]
	var lines [][]int32
	levels := spaced(lo.Y, hi.Y, int(rows), 0, heights)
	for j, y := range levels {
		var places []float64
		for _, p := range marks {
			if j == 0 && p.Y <= lo.Y || j == len(levels)-1 && p.Y >= hi.Y {
				places = append(places, p.X)
			}
		}
		// Shifting the lines a quarter of a side in turn to the left and to the right staggers
		// them, without the half triangles that a shift of every other line leaves at the ends.
		var line []int32
		for _, x := range spaced(lo.X, hi.X, int(columns), float64(j%2)/2-0.25, places) {
			line = append(line, int32(len(vertices)))
			vertices = append(vertices, mesh.Point[F]{X: F(x), Y: F(y)})
		}
		lines = append(lines, line)
	}

	var triangles [][3]int32
	var left, right []int32
	for j, line := range lines {
		left, right = append(left, line[0]), append(right, line[len(line)-1])
		if j > 0 {
			triangles = appendRow(triangles, vertices, lines[j-1], line)
		}
	}
	return mesh.New(vertices, triangles, path("bottom", 1, lines[0]), path("right", 2, right), path("top", 3, lines[len(lines)-1]), path("left", 4, left))
}

// spaced returns ascending positions from lo to hi in n equal steps, with the inner ones
// shifted by a share of a step. Each mark between lo and hi is among them, and displaces the
// inner ones within half a step.
func spaced(lo, hi float64, n int, shift float64, marks []float64) []float64 {
	step := (hi - lo) / float64(n)
	marks = slices.DeleteFunc(slices.Clone(marks), func(x float64) bool { return x <= lo || x >= hi })
	positions := append([]float64{lo, hi}, marks...)
	for i := 1; i < n; i++ {
		x := lo + (float64(i)+shift)*step
		if !slices.ContainsFunc(marks, func(mark float64) bool { return math.Abs(mark-x) <= step/2 }) {
			positions = append(positions, x)
		}
	}
	slices.Sort(positions)
	return slices.Compact(positions)
}

// appendRow adds the triangles between two lines of vertices, always by the shorter diagonal.
func appendRow[F mesh.Float](triangles [][3]int32, vertices []mesh.Point[F], lower, upper []int32) [][3]int32 {
	distance := func(a, b int32) float64 { return vertices[a].Distance(vertices[b]) }
	for len(lower) > 1 || len(upper) > 1 {
		if len(upper) == 1 || len(lower) > 1 && distance(lower[1], upper[0]) < distance(lower[0], upper[1]) {
			triangles, lower = append(triangles, [3]int32{lower[0], lower[1], upper[0]}), lower[1:]
		} else {
			triangles, upper = append(triangles, [3]int32{lower[0], upper[1], upper[0]}), upper[1:]
		}
	}
	return triangles
}

// path returns the group of the edges between consecutive vertices.
func path(name string, tag int, vertices []int32) mesh.Group {
	g := mesh.Group{Name: name, Tag: tag, Dim: 1}
	for k, v := range vertices[1:] {
		g.Edges = append(g.Edges, [2]int32{vertices[k], v})
	}
	return g
}
