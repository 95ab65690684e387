package integrate

import (
	"math"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/fem/corner"
	"github.com/swell/swell/internal/fem/geometry"
	"github.com/swell/swell/internal/fem/rule"
	"github.com/swell/swell/mesh"
)

// A cell is a triangle or an edge of the mesh, or a part that splitting has made of one.
type cell struct {
	triangle int32         // the triangle that holds it
	corners  [3][3]float64 // barycentric coordinates there; an edge has only two
	measure  float64       // area or length
	depth    int           // the splits that have made it
}

// An estimate holds the error of the rule on a cell and the integral of |f| there,
// each summed over the functions.
type estimate struct{ err, size float64 }

func (a estimate) plus(b estimate) estimate { return estimate{a.err + b.err, a.size + b.size} }

// A cellRule is a quadrature rule on the corners of a cell, with weights of sum 1.
type cellRule struct {
	points  [][3]float64
	weights []float64
}

func newCellRule(degree int, onEdges bool) (r cellRule, err error) {
	if !onEdges {
		r.points, r.weights, err = rule.Triangle(degree)
		return r, err
	}
	positions, weights, err := rule.Interval(degree)
	for _, s := range positions {
		r.points = append(r.points, [3]float64{1 - s, s, 0})
	}
	r.weights = weights
	return r, err
}

// An estimator compares a rule with a better one on the cells of a region.
type estimator[F mesh.Float] struct {
	space        *assembly.Lagrange[F]
	mesh         *mesh.Mesh[F]
	edges        []int32 // nil for all the triangles
	functions    []func(mesh.Point[F]) F
	rule, better cellRule
	// probeDepth is the depth to which the better rule splits every cell. It keeps a
	// narrow load from slipping between the points on a mesh of few triangles.
	probeDepth int
}

// fewestProbes is the least number of cells on which the better rule is applied.
const fewestProbes = 2048

func newEstimator[F mesh.Float](space *assembly.Lagrange[F], r assembly.Region, functions []func(mesh.Point[F]) F) (e *estimator[F], err error) {
	e = &estimator[F]{space: space, mesh: space.Mesh(), edges: r.Edges, functions: functions}
	if e.rule, err = newCellRule(r.Degree, r.Edges != nil); err != nil {
		return nil, err
	}
	if e.better, err = newCellRule(min(r.Degree+3, rule.MaxDegree), r.Edges != nil); err != nil {
		return nil, err
	}
	if r.Degree == rule.MaxDegree {
		e.probeDepth = 1
	}
	for e.items()<<(e.probeDepth*e.dimension()) < fewestProbes {
		e.probeDepth++
	}
	return e, nil
}

func (e *estimator[F]) dimension() int {
	if e.edges != nil {
		return 1
	}
	return 2
}

func (e *estimator[F]) items() int {
	if e.edges != nil {
		return len(e.edges)
	}
	return len(e.mesh.Triangles())
}

// whole returns the cell that is all of an item of the region.
func (e *estimator[F]) whole(item int32) cell {
	if e.edges == nil {
		return cell{triangle: item, corners: [3][3]float64{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, measure: e.mesh.Area(item)}
	}
	edge := e.edges[item]
	ends, t := e.mesh.Edges()[edge], e.mesh.EdgeTriangles(edge)[0]
	c := cell{triangle: t, measure: e.mesh.Vertices()[ends[0]].Distance(e.mesh.Vertices()[ends[1]])}
	for k, v := range ends {
		c.corners[k][corner.Of(e.mesh.Triangles()[t], v)] = 1
	}
	return c
}

// at returns the coordinates in its triangle of a point of c.
func (c *cell) at(point [3]float64) (at [3]float64) {
	for k, weight := range point {
		for j := range at {
			at[j] += weight * c.corners[k][j]
		}
	}
	return at
}

// split cuts an edge into two equal parts, and a triangle into four.
func (e *estimator[F]) split(c *cell) (parts [4]cell, count int) {
	z := c.corners
	m01, m12, m20 := c.at([3]float64{0.5, 0.5, 0}), c.at([3]float64{0, 0.5, 0.5}), c.at([3]float64{0.5, 0, 0.5})
	corners := [4][3][3]float64{{z[0], m01, m20}, {m01, z[1], m12}, {m20, m12, z[2]}, {m12, m20, m01}}
	count = 1 << e.dimension()
	for k := range count {
		parts[k] = cell{triangle: c.triangle, corners: corners[k], measure: c.measure / float64(count), depth: c.depth + 1}
	}
	return parts, count
}

// apply returns the integrals of f and |f| by a rule on the parts of c at a depth.
func (e *estimator[F]) apply(r *cellRule, f func(mesh.Point[F]) F, g *geometry.Triangle[F], c *cell, depth int) (sum, size float64) {
	if c.depth < depth {
		parts, count := e.split(c)
		for k := range count {
			partSum, partSize := e.apply(r, f, g, &parts[k], depth)
			sum, size = sum+partSum, size+partSize
		}
		return sum, size
	}
	for q, point := range r.points {
		at := c.at(point)
		term := r.weights[q] * float64(f(g.Point(at[1], at[2])))
		sum, size = sum+term, size+math.Abs(term)
	}
	return c.measure * sum, c.measure * size
}

// judge returns the estimate on c. It returns zero and false if a value is not finite,
// as where a point has been rounded onto a singularity.
func (e *estimator[F]) judge(c *cell) (found estimate, ok bool) {
	var g geometry.Triangle[F]
	g.PlaceIn(e.space, c.triangle)
	for _, f := range e.functions {
		plain, _ := e.apply(&e.rule, f, &g, c, 0)
		better, size := e.apply(&e.better, f, &g, c, e.probeDepth)
		found = found.plus(estimate{math.Abs(plain - better), size})
	}
	if !num.Finite(found.err) {
		return estimate{}, false
	}
	return found, true
}

// centre returns the middle of c.
func (e *estimator[F]) centre(c *cell) mesh.Point[F] {
	var g geometry.Triangle[F]
	g.PlaceIn(e.space, c.triangle)
	at := c.at([3]float64{1.0 / 3, 1.0 / 3, 1.0 / 3})
	if e.edges != nil {
		at = c.at([3]float64{0.5, 0.5, 0})
	}
	return g.Point(at[1], at[2])
}
