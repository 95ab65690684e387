package nvb

import (
	"fmt"
	"math"
	"slices"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/fem/corner"
	"github.com/swell/swell/mesh"
)

// A Corner is a vertex at which solutions behave like r^Exponent.
type Corner struct {
	Vertex   int32
	Exponent float64
}

// mildExponent is the exponent above which grading does not pay for degree 1.
const mildExponent = 0.9

// FindCorners returns the vertices of m at which solutions are singular enough
// to limit elements of the given degree, in ascending order. Dirichlet lists
// the edges with a Dirichlet condition, which may lie inside the domain.
//
// A sector of angle θ has the exponent π/θ between sides of one kind, and π/2θ
// between a Dirichlet side and another. For degree 1, exponents below 0.9
// count. For degree p the bound is 0.9 p, less the exponents within a tenth of
// a whole number, whose solutions are smooth or nearly so.
func FindCorners[F mesh.Float](m *mesh.Mesh[F], dirichlet []int32, degree int) ([]Corner, error) {
	fixed := make(map[int32]bool, len(dirichlet))
	for _, e := range dirichlet {
		if e < 0 || int(e) >= len(m.Edges()) {
			return nil, fmt.Errorf("%w: Dirichlet edge %d is outside 0 to %d", ErrInvalid, e, len(m.Edges())-1)
		}
		fixed[e] = true
	}
	var candidates []int32
	for _, e := range slices.Concat(m.BoundaryEdges(), dirichlet) {
		candidates = append(candidates, m.Edges()[e][:]...)
	}
	slices.Sort(candidates)
	var corners []Corner
	for _, v := range slices.Compact(candidates) {
		lowest := math.Inf(1)
		for _, t := range m.TrianglesAround(v) {
			alpha, starts := sectorExponent(m, v, t, fixed)
			nearlyWhole := alpha >= mildExponent && math.Abs(alpha-math.Round(alpha)) <= 1-mildExponent
			if starts && !nearlyWhole {
				lowest = min(lowest, alpha)
			}
		}
		if lowest < mildExponent*float64(max(degree, 1)) {
			corners = append(corners, Corner{v, lowest})
		}
	}
	return corners, nil
}

// sectorExponent returns the exponent of the sector at v that starts with
// triangle t and runs counter-clockwise to the next side, if one starts there.
func sectorExponent[F mesh.Float](m *mesh.Mesh[F], v, t int32, fixed map[int32]bool) (alpha float64, starts bool) {
	isSide := func(e int32) bool { return m.EdgeTriangles(e)[1] < 0 || fixed[e] }
	place := func(t int32) int { return corner.Of(m.Triangles()[t], v) }
	first := m.TriangleEdges(t)[(place(t)+2)%3]
	if !isSide(first) {
		return 0, false
	}
	for angle := 0.0; ; {
		k, p := place(t), m.Points(t)
		ux, uy := p[(k+1)%3].Sub(p[k])
		vx, vy := p[(k+2)%3].Sub(p[k])
		angle += math.Atan2(ux*vy-uy*vx, ux*vx+uy*vy)
		if last := m.TriangleEdges(t)[(k+1)%3]; isSide(last) {
			if fixed[first] != fixed[last] {
				angle *= 2
			}
			return math.Pi / snap(angle), true
		}
		t = m.Neighbors(t)[(k+1)%3]
	}
}

// snap rounds an angle that is a whole number of degrees but for rounding, so
// that a mesh is graded alike wherever it lies.
func snap(angle float64) float64 {
	degrees := angle * 180 / math.Pi
	if whole := math.Round(degrees); whole > 0 && math.Abs(degrees-whole) < 1e-3 {
		return whole / 180 * math.Pi
	}
	return angle
}

func checkCorners[F mesh.Float](m *mesh.Mesh[F], corners []Corner) error {
	for _, c := range corners {
		if c.Vertex < 0 || int(c.Vertex) >= len(m.Vertices()) {
			return fmt.Errorf("%w: corner vertex %d is outside 0 to %d", ErrInvalid, c.Vertex, len(m.Vertices())-1)
		}
		if !num.Positive(c.Exponent) {
			return fmt.Errorf("%w: the corner at %v has exponent %v; it must be positive", ErrInvalid, m.Vertices()[c.Vertex], c.Exponent)
		}
	}
	return nil
}

// A flood finds the triangles near a vertex without visiting the others.
type flood[F mesh.Float] struct {
	mesh *mesh.Mesh[F]
	seen []bool
}

func newFlood[F mesh.Float](m *mesh.Mesh[F]) flood[F] {
	return flood[F]{m, make([]bool, len(m.Triangles()))}
}

// near returns the triangles that may reach within radius of vertex v and are
// joined to it by others that do. Those behind a thin wall are left out.
func (f flood[F]) near(v int32, radius float64) []int32 {
	found := slices.Clone(f.mesh.TrianglesAround(v))
	for _, t := range found {
		f.seen[t] = true
	}
	for i := 0; i < len(found); i++ {
		for _, t := range f.mesh.Neighbors(found[i]) {
			if t >= 0 && !f.seen[t] && mayReach(f.mesh.Points(t), f.mesh.Vertices()[v], radius) {
				f.seen[t] = true
				found = append(found, t)
			}
		}
	}
	for _, t := range found {
		f.seen[t] = false
	}
	return found
}

// mayReach is true at least when part of triangle p is within radius of centre.
func mayReach[F mesh.Float](p [3]mesh.Point[F], centre mesh.Point[F], radius float64) bool {
	reach := radius + math.Sqrt(diameterSquared(p))
	return distanceSquared(p[1], centre) <= reach*reach
}
