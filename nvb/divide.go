package nvb

import (
	"context"
	"fmt"
	"math"

	"github.com/swell/swell/internal/fem/geometry"
	"github.com/swell/swell/mesh"
)

// maxUnevenParts bounds the parts of a triangle whose sides differ, as it is
// triangulated by a method that suits a few points.
const maxUnevenParts = 48

// Divide cuts the sides of each triangle t into parts(t) equal pieces, and the
// triangle into the square of that many similar ones. If the number varies, an edge
// takes the greater number of its two triangles, and a triangle whose sides differ
// is filled as evenly as they allow. The short side of a thin triangle gets fewer
// pieces, so that they are no shorter than need be.
//
// Old vertices keep their indices, groups are inherited, and new triangles follow
// the curves of m. The error wraps [ErrInvalid], [ErrResolution] or
// [mesh.ErrTooLarge], or is that of ctx.
func Divide[F mesh.Float](ctx context.Context, m *mesh.Mesh[F], parts func(t int32) int, limits Limits) (*mesh.Mesh[F], error) {
	pieces, err := edgePieces(m, parts, limits)
	if err != nil {
		return nil, err
	}
	sidesOf := func(t int32) [3]int {
		e := m.TriangleEdges(t)
		return [3]int{pieces[e[0]], pieces[e[1]], pieces[e[2]]}
	}
	var estimate float64
	for t := range int32(len(m.Triangles())) {
		sides := sidesOf(t)
		most, even := max(sides[0], sides[1], sides[2]), sides[0] == sides[1] && sides[1] == sides[2]
		switch estimate += float64(sides[0]*sides[1]+sides[1]*sides[2]+sides[2]*sides[0]) / 3; {
		case even && most > 1 && !resolved(m.Points(t), 2/float64(most)):
			return nil, unresolved(m.Points(t)[0])
		case !even && most > maxUnevenParts:
			return nil, fmt.Errorf("%w: the sides of triangle %d would have %v pieces, and uneven ones may have %d; divide in two rounds",
				ErrInvalid, t, sides, maxUnevenParts)
		}
	}
	if err := limits.Check(estimate); err != nil || estimate == float64(len(m.Triangles())) {
		return m, err
	}

	cuts, evenCuts, lattices := make([][]float64, len(pieces)), map[int][]float64{}, map[int]*template{}
	for e, n := range pieces {
		for i := len(evenCuts[n]) + 1; i < n; i++ {
			evenCuts[n] = append(evenCuts[n], float64(i)/float64(n))
		}
		cuts[e] = evenCuts[n]
	}
	return subdivide(ctx, m, cuts, estimate, func(s *subdivision[F], t int32) *template {
		sides := sidesOf(t)
		if sides[0] != sides[1] || sides[1] != sides[2] {
			return s.unevenTemplate(t, sides)
		}
		if lattices[sides[0]] == nil {
			lattices[sides[0]] = latticeTemplate(sides[0])
		}
		return lattices[sides[0]]
	})
}

// edgePieces returns the number of pieces of each edge.
func edgePieces[F mesh.Float](m *mesh.Mesh[F], parts func(t int32) int, limits Limits) ([]int, error) {
	const short = 0.5 // of the longest side
	pieces := make([]int, len(m.Edges()))
	for t := range int32(len(m.Triangles())) {
		n, diameter := parts(t), m.Diameter(t)
		if n < 1 {
			return nil, fmt.Errorf("%w: triangle %d has %d parts; it needs 1 or more", ErrInvalid, t, n)
		}
		if err := limits.Check(float64(n)); err != nil {
			return nil, err
		}
		for _, e := range m.TriangleEdges(t) {
			ends := m.Edges()[e]
			if share := m.Vertices()[ends[0]].Distance(m.Vertices()[ends[1]]) / diameter; share < short {
				pieces[e] = max(pieces[e], int(math.Ceil(share*float64(n))))
			} else {
				pieces[e] = max(pieces[e], n)
			}
		}
	}
	return pieces, nil
}

// latticeTemplate returns the n² similar triangles, row by row from the first corner.
// Those that point the other way list their vertices as if turned by half a turn. The
// operator of package assembly recognizes this order, and shares one matrix among them.
func latticeTemplate(n int) *template {
	t := &template{inside: latticeInside(n)}
	// Point j of a row has the barycentric coordinates (n − row, row − j, j)/n.
	point := func(row, j int) int {
		switch {
		case row == 0:
			return 0
		case row == n && j == 0:
			return 1
		case j == n:
			return 2
		case row == n:
			return 3 + j - 1
		case j == row:
			return 3 + (n - 1) + (n - row - 1)
		case j == 0:
			return 3 + 2*(n-1) + row - 1
		}
		return 3*n + (row-1)*(row-2)/2 + j - 1
	}
	for row := range n {
		for j := range row + 1 {
			if t.triangles = append(t.triangles, [3]int{point(row, j), point(row+1, j), point(row+1, j+1)}); j < row {
				t.triangles = append(t.triangles, [3]int{point(row+1, j+1), point(row, j+1), point(row, j)})
			}
		}
	}
	return t
}

// latticeInside returns the inner points of the lattice of n parts, row by row.
func latticeInside(n int) (points [][3]float64) {
	for row := 2; row < n; row++ {
		for j := 1; j < row; j++ {
			points = append(points, [3]float64{float64(n-row) / float64(n), float64(row-j) / float64(n), float64(j) / float64(n)})
		}
	}
	return points
}

// unevenTemplate fills triangle t, whose sides have different numbers of pieces,
// with a lattice of their mean that is no denser across the triangle than along it.
func (s *subdivision[F]) unevenTemplate(t int32, sides [3]int) *template {
	diameter := s.parent.Diameter(t)
	across := 2 * s.parent.Area(t) / diameter / diameter * float64(max(sides[0], sides[1], sides[2]))
	n := min(math.Round(math.Cbrt(float64(sides[0]*sides[1]*sides[2]))), math.Ceil(1.5*across))
	filled := s.triangulate(t, latticeInside(int(n)))
	const smoothings = 2
	for i := 0; i < smoothings && len(filled.inside) > 0; i++ {
		filled = s.triangulate(t, s.smoothed(filled))
	}
	// The lattice leaves gaps in a thin triangle.
	const slack = 1.3
	var piece float64
	for k, e := range s.parent.TriangleEdges(t) {
		ends := s.parent.Edges()[e]
		piece = max(piece, s.parent.Vertices()[ends[0]].Distance(s.parent.Vertices()[ends[1]])/float64(sides[k]))
	}
	for range sides[0] + sides[1] + sides[2] {
		middle, length := s.longestEdge(t, filled)
		if length <= slack*piece {
			break
		}
		filled.inside = append(filled.inside, middle)
		filled = s.triangulate(t, s.smoothed(s.triangulate(t, filled.inside)))
	}
	return filled
}

// at returns the barycentric coordinates of point i of a template.
func (s *subdivision[F]) at(t *template, i int) [3]float64 {
	if i < len(s.points) {
		return s.points[i]
	}
	return t.inside[i-len(s.points)]
}

// longestEdge returns the middle and the length of a template's longest edge in triangle t,
// taken as straight.
func (s *subdivision[F]) longestEdge(t int32, filled *template) (middle [3]float64, length float64) {
	var straight geometry.Triangle[F]
	straight.Place(s.parent, t)
	for _, z := range filled.triangles {
		for k := range z {
			a, b := s.at(filled, z[k]), s.at(filled, z[(k+1)%3])
			if l := math.Hypot(straight.Offset(a[1]-b[1], a[2]-b[2])); l > length {
				middle, length = [3]float64{(a[0] + b[0]) / 2, (a[1] + b[1]) / 2, (a[2] + b[2]) / 2}, l
			}
		}
	}
	return middle, length
}

// smoothed returns the inner points of a template, each moved to the mean of its neighbours.
func (s *subdivision[F]) smoothed(t *template) [][3]float64 {
	outline := len(s.points)
	means := make([][3]float64, len(t.inside))
	for _, z := range t.triangles {
		for k, i := range z {
			for c := 0; c < 3 && i >= outline; c++ {
				means[i-outline][c] += s.at(t, z[(k+1)%3])[c]
			}
		}
	}
	for i, sum := range means {
		count := sum[0] + sum[1] + sum[2]
		means[i] = [3]float64{sum[0] / count, sum[1] / count, sum[2] / count}
	}
	return means
}
