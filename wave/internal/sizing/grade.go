package sizing

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/fem/geometry"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/nvb"
	"github.com/swell/swell/wave/internal/accuracy"
	"github.com/swell/swell/wave/internal/singular"
)

// A tip is a singular vertex of the divided mesh, with the width of its triangles in wavelengths.
type tip struct {
	singular.Point
	width      float64
	wavelength float64 // the shortest around it
	soft       bool    // it touches a side at which waves all but vanish
	// nearest is the distance of a source or a receiver, in wavelengths. It is NaN if they are not
	// known.
	nearest float64
}

func (t tip) error(degree, rings int) (worst float64) {
	for _, exponent := range t.Exponents {
		worst = max(worst, accuracy.CornerError(degree, exponent, math.Ldexp(t.width, -rings)))
	}
	return worst
}

func (p *Plan[F]) tips(divided *mesh.Mesh[F]) []tip {
	tips := make([]tip, len(p.points))
	for k, point := range p.points {
		tip := &tips[k]
		tip.Point, tip.wavelength, tip.nearest = point, math.Inf(1), math.NaN()
		for _, t := range p.mesh.TrianglesAround(point.Vertex) {
			tip.wavelength, tip.soft = min(tip.wavelength, p.cells[t].wavelength), tip.soft || p.cells[t].soft
		}
		for _, t := range divided.TrianglesAround(point.Vertex) {
			tip.width = max(tip.width, divided.Diameter(t)/tip.wavelength)
		}
		for _, v := range p.visits {
			if distance := v.at.Distance(geometry.Widen(p.mesh.Vertices()[point.Vertex])) / tip.wavelength; !(distance > tip.nearest) {
				tip.nearest = distance
			}
		}
	}
	return tips
}

// cornersError returns what the tips leave with their rings. A receiver hears a few of them
// directly. In a closed domain all of them also shift the phase, in proportion to how often a
// wave meets one.
func (l *Layout[F]) cornersError(tips []tip, rings map[int32]int) float64 {
	const heard = 4
	errors := make([]float64, len(tips))
	for k, t := range tips {
		errors[k] = t.error(l.Degree, rings[t.Vertex])
	}
	slices.Sort(errors)
	var sum, squares float64
	for k, e := range errors {
		if sum += e; k >= len(errors)-heard {
			squares += e * e
		}
	}
	return math.Sqrt(squares) + 0.7*sum*l.Periods/max(l.Area, 1)
}

// chooseRings lowers a bound on each tip's error until their total meets the goal.
func (l *Layout[F]) chooseRings(tips []tip, goal float64) map[int32]int {
	rings := map[int32]int{}
	for _, t := range tips {
		// A point needs two rings between it and the vertex, unless it all but lies there.
		const closest = 1e-3
		if t.nearest < 2*t.width && t.error(l.Degree, 0) > goal {
			rings[t.Vertex] = int(math.Ceil(math.Log2(4 * t.width / max(t.nearest, min(closest, t.width)))))
		}
	}
	for each, deepest := goal, 0; deepest < nvb.MaxRings && l.cornersError(tips, rings) > goal; each /= 1.3 {
		for _, t := range tips {
			for rings[t.Vertex] < nvb.MaxRings && t.error(l.Degree, rings[t.Vertex]) > each {
				rings[t.Vertex]++
			}
			deepest = max(deepest, rings[t.Vertex])
		}
	}
	return rings
}

// grade gives the singular vertices of the layout's mesh their rings, and puts what they leave
// into its estimate.
func (p *Plan[F]) grade(ctx context.Context, l *Layout[F]) error {
	tips := p.tips(l.Mesh)
	if p.Tolerance > 0 {
		// Whole numbers of parts often leave room, which is cheaper to use than rings.
		l.Estimate.Corners = 0
		used := l.Estimate.Error(accuracy.Ricker(), l.Periods)
		p.goal.corners = max(p.goal.corners, 0.7*math.Sqrt(max(0, p.goal.tolerance*p.goal.tolerance-used*used)))
	}
	graded, made, err := nvb.Rings(ctx, l.Mesh, l.chooseRings(tips, p.goal.corners), nvb.Limits{MaxTriangles: mesh.MaxTriangles})
	if err != nil {
		return err
	}
	if graded, err = p.serveRings(ctx, l, graded, tips, made); err != nil {
		return err
	}
	l.Work += float64(len(graded.Triangles())-len(l.Mesh.Triangles())) * tileWork(l.Degree, 1)
	l.Mesh, l.Estimate.Corners = graded, min(l.cornersError(tips, made), 1)
	worst := 0
	for k, t := range tips {
		if made[t.Vertex] > 0 {
			l.Corners = append(l.Corners, nvb.Corner{Vertex: t.Vertex, Exponent: slices.Min(t.Exponents)})
		}
		if t.error(l.Degree, made[t.Vertex]) > tips[worst].error(l.Degree, made[tips[worst].Vertex]) {
			worst = k
		}
	}
	if left := l.Estimate.Corners; left > p.goal.corners {
		// No step can make up for this, so it must not drive the choice of one.
		l.Estimate.Corners, l.Floor = p.goal.corners, math.Hypot(l.Floor, math.Sqrt(left*left-p.goal.corners*p.goal.corners))
		if left > max(p.Tolerance, l.Budget) && (p.Tolerance > 0 || left > 1e-3) {
			l.Warnings = append(l.Warnings, unresolvedCorner(graded, tips[worst], made[tips[worst].Vertex], left))
		}
	}
	return nil
}

func unresolvedCorner[F mesh.Float](m *mesh.Mesh[F], t tip, rings int, left float64) string {
	cure := "part the materials there, or round the corner"
	if rings < nvb.MaxRings && slices.Min(t.Exponents) >= 0.2 {
		if cure = "move the mesh so that the corner is nearer to the origin"; num.Single[F]() {
			cure += ", or use float64"
		}
	}
	return fmt.Sprintf("the singularity at %v, of exponent %.2g, leaves an error of up to %.2g after %d rings, the most that can be made there; %s",
		m.Vertices()[t.Vertex], slices.Min(t.Exponents), left, rings, cure)
}
