package mesh

import "fmt"

// Rectangle returns the rectangle from lo to hi as nx by ny cells of two
// triangles each. Its edge groups are "bottom", "right", "top" and "left".
func Rectangle[F Float](lo, hi Point[F], nx, ny int) (*Mesh[F], error) {
	if ordered := lo.X < hi.X && lo.Y < hi.Y; nx < 1 || ny < 1 || !ordered {
		return nil, invalid("a rectangle from %v to %v in %d by %d cells is empty", lo, hi, nx, ny)
	}
	if count := 2 * float64(nx) * float64(ny); count > MaxTriangles {
		return nil, fmt.Errorf("mesh %w: %d by %d cells make %.3g triangles, and indices reach %d", ErrTooLarge, nx, ny, count, MaxTriangles)
	}
	at := func(i, j int) int32 { return int32(j*(nx+1) + i) }
	vertices := make([]Point[F], 0, (nx+1)*(ny+1))
	triangles := make([][3]int32, 0, 2*nx*ny)
	for j := range ny + 1 {
		for i := range nx + 1 {
			vertices = append(vertices, Point[F]{gridLine(lo.X, hi.X, i, nx), gridLine(lo.Y, hi.Y, j, ny)})
			if i < nx && j < ny {
				triangles = append(triangles,
					[3]int32{at(i, j+1), at(i, j), at(i+1, j)},
					[3]int32{at(i+1, j), at(i+1, j+1), at(i, j+1)})
			}
		}
	}
	side := func(name string, tag, n int, vertex func(int) int32) Group {
		path := make([]int32, n+1)
		for k := range path {
			path[k] = vertex(k)
		}
		return pathGroup(name, tag, path...)
	}
	return NewLabeled(vertices, triangles,
		side("bottom", 1, nx, func(k int) int32 { return at(k, 0) }),
		side("right", 2, ny, func(k int) int32 { return at(nx, k) }),
		side("top", 3, nx, func(k int) int32 { return at(nx-k, ny) }),
		side("left", 4, ny, func(k int) int32 { return at(0, ny-k) }))
}

// gridLine returns the end of the first i of n equal steps, which is exact at both ends.
func gridLine[F Float](lo, hi F, i, n int) F {
	if i == n {
		return hi
	}
	return F(float64(lo) + (float64(hi)-float64(lo))*float64(i)/float64(n))
}

// LShape returns the square (-½, ½)² less its lower right quarter, in six
// triangles. Vertex 0 is the re-entrant corner, at the origin. The edge group
// "corner" has the two sides that meet there, and "outer" the rest.
func LShape[F Float]() *Mesh[F] {
	return fan[F](6, pathGroup("corner", 1, 7, 0, 1), pathGroup("outer", 2, 1, 2, 3, 4, 5, 6, 7))
}

// Slit returns the square (-½, ½)² cut along the positive x axis, in eight
// triangles. Vertex 0 is the tip, at the origin. The edge groups are "upper" and
// "lower", the two faces of the slit, and "outer".
func Slit[F Float]() *Mesh[F] {
	return fan[F](8, pathGroup("upper", 1, 0, 1), pathGroup("lower", 2, 9, 0), pathGroup("outer", 3, 1, 2, 3, 4, 5, 6, 7, 8, 9))
}

// fan returns the first n eighths of the square (-½, ½)², counted from the
// positive x axis, with the diagonals as refinement edges.
func fan[F Float](n int32, groups ...Group) *Mesh[F] {
	vertices := []Point[F]{{0, 0}, {.5, 0}, {.5, .5}, {0, .5}, {-.5, .5}, {-.5, 0}, {-.5, -.5}, {0, -.5}, {.5, -.5}, {.5, 0}}
	var triangles [][3]int32
	for diagonal := int32(2); diagonal <= n; diagonal += 2 {
		triangles = append(triangles, [3]int32{0, diagonal - 1, diagonal}, [3]int32{0, diagonal + 1, diagonal})
	}
	m, err := NewLabeled(vertices[:n+2], triangles, groups...)
	if err != nil {
		panic(err)
	}
	return m
}

// pathGroup returns the group of the edges between consecutive vertices.
func pathGroup(name string, tag int, path ...int32) Group {
	g := Group{Name: name, Tag: tag, Dim: 1}
	for k, v := range path[1:] {
		g.Edges = append(g.Edges, [2]int32{path[k], v})
	}
	return g
}
