package harmonic

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/fem/element"
	"github.com/swell/swell/internal/fem/geometry"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/linalg/csym"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/internal/potential"
	"github.com/swell/swell/wave/internal/zoned"
)

// An exterior is the uniform medium around the closed curve of a mesh's open sides. The field in it
// is D[u] − S[∂u/∂n], by Green's identity.
//
// The elements' own ∂u/∂n is an order less accurate than u. It is therefore corrected by the
// continuous function that gives it the moments which the equations on the curve call for.
type exterior struct {
	curve    *potential.Curve
	material coefficients
	region   int32
	// nodes are those of the triangles that touch the curve, and curveNodes those on it.
	nodes, curveNodes []int32
	adjoins           func(t int32) bool // t touches the curve from outside

	// A function on the curve is given edge by edge, by its values at these parameters.
	parameters []float64
	// values and slopes take the nodes to such functions, and spread takes the curve's nodes to them.
	// moments integrates one against the basis of the curve's nodes, whose mass matrix is factored.
	values, slopes, spread, moments *matrix
	mass                            csym.Solver
}

// newExterior returns the exterior of the discretization, or the reason why it has none.
func (d *discretization[F]) newExterior(ctx context.Context) (x *exterior, reason string, err error) {
	whole := d.Whole.Mesh
	edges := where(upTo(len(whole.Edges())), func(e int32) bool {
		both := whole.EdgeTriangles(e)
		return both[1] >= 0 && d.inside(both[0]) != d.inside(both[1])
	})
	if len(edges) == 0 {
		return nil, "no side is open", nil
	}
	x = &exterior{curveNodes: d.nodesOn(edges)}
	onCurve := func(i int32) bool { return contains(x.curveNodes, i) }
	if x.curve, err = potential.NewCurve(d.paths(edges)); err != nil || slices.ContainsFunc(d.fixed, onCurve) {
		return nil, "the open sides do not go all round", nil //nolint:nilerr // The curve is not closed.
	}
	first := true
	d.alongEdges(edges, func(s *site[F]) {
		c := d.coefficientsAt(s.triangle, s.at)
		if first {
			x.material, x.region, first = c, d.region[s.triangle], false
		}
		if !alike[F](c, x.material) || d.region[s.triangle] != x.region {
			reason = fmt.Sprintf("the medium varies along the open sides, as near %v", s.at)
		}
	})
	if reason != "" {
		return nil, reason, nil
	}
	touches := func(t int32) bool { return slices.ContainsFunc(d.numbering.TriangleNodes(t)[:3], onCurve) }
	x.adjoins = func(t int32) bool { return !d.inside(t) && touches(t) }
	for _, t := range where(upTo(len(whole.Triangles())), touches) {
		x.nodes = append(x.nodes, d.numbering.TriangleNodes(t)...)
	}
	slices.Sort(x.nodes)
	x.nodes = slices.Compact(x.nodes)
	d.traceOn(x, edges)
	mass := csr.Mul(x.moments, x.spread)
	return x, "", x.mass.Factor(ctx, []*matrix{mass}, []complex128{1})
}

// alike reports whether two materials differ only by rounding.
func alike[F mesh.Float](a, b coefficients) bool {
	for k := range a {
		if math.Abs(a[k]-b[k]) > max(1e-9, 8*num.Eps[F]())*b[k] {
			return false
		}
	}
	return true
}

func contains(ascending []int32, i int32) bool {
	_, found := slices.BinarySearch(ascending, i)
	return found
}

func placeOf(ascending []int32, i int32) int32 {
	place, _ := slices.BinarySearch(ascending, i)
	return int32(place)
}

// paths returns the edges as curves, with the domain on their left.
func (d *discretization[F]) paths(edges []int32) (paths []potential.Edge) {
	var g geometry.Triangle[F]
	for _, edge := range edges {
		t, side := d.sideOf(edge)
		g.Follow(d.Whole.Mesh, t)
		origin, points := d.Whole.Mesh.Points(t)[0], make([]potential.Point, max(g.Order(), 1)+1)
		for k := range points {
			at := element.OnSide(side, float64(k)/float64(len(points)-1))
			dx, dy := g.Offset(at[1], at[2])
			points[k] = potential.Point{X: float64(origin.X) + dx, Y: float64(origin.Y) + dy}
		}
		paths = append(paths, potential.Through(points...))
	}
	return paths
}

// traceOn fills in the matrices of an exterior.
func (d *discretization[F]) traceOn(x *exterior, edges []int32) {
	x.parameters = []float64{0, 1}
	for i := range d.Degree - 1 {
		x.parameters = append(x.parameters, d.element.EdgePosition(i))
	}
	var values, slopes, spread, moments csr.Triplets[float64]
	var g geometry.Triangle[F]
	shapes, each := make([]element.Shape, len(d.element.Nodes)), int32(len(x.parameters))
	for k, edge := range edges {
		t, side := d.sideOf(edge)
		g.Follow(d.Whole.Mesh, t)
		nodes, first := d.numbering.TriangleNodes(t), int32(k)*each
		for i, a := range zoned.SideNodes(d.Degree, side) {
			row, at := first+int32(i), d.element.Nodes[a]
			values.Add(row, placeOf(x.nodes, nodes[a]), 1)
			spread.Add(row, placeOf(x.curveNodes, nodes[a]), 1)
			d.element.Shapes(shapes, at)
			g.Offset(at[1], at[2])
			nx, ny, _ := g.Side(side)
			for b, shape := range shapes {
				dx, dy := g.Gradient(shape)
				slopes.Add(row, placeOf(x.nodes, nodes[b]), dx*nx+dy*ny)
			}
		}
		d.alongEdges(edges[k:k+1], func(s *site[F]) {
			for a, node := range s.nodes {
				for b := range each {
					moments.Add(placeOf(x.curveNodes, node), first+b, s.weight*(s.values[a]*s.values[b]))
				}
			}
		})
	}
	rows := len(edges) * int(each)
	x.values, x.slopes = values.Matrix(rows, len(x.nodes)), slopes.Matrix(rows, len(x.nodes))
	x.spread, x.moments = spread.Matrix(rows, len(x.curveNodes)), moments.Matrix(len(x.curveNodes), rows)
}

// materialAt returns the exterior's coefficients in a state.
func (x *exterior) materialAt(at state) (c coefficients) {
	for k := range c {
		c[k] = x.material[k] * at.factors[x.region][k]
	}
	return c
}

func (x *exterior) wavenumber(at state) complex128 {
	c := x.materialAt(at)
	return cmplx.Sqrt(scaled(1/c[stiffnessForm], c.inertia(2*math.Pi*at.frequency)))
}

// density returns ∂u/∂n and u on the curve, for the values u at the exterior's nodes.
func (x *exterior) density(ctx context.Context, s *system, at state, u []complex128) (potential.Density, error) {
	values, slopes := product(x.values, u), product(x.slopes, u)
	// What the outer triangles add to the equations on the curve is −∮ κ v ∂u/∂n.
	missing := make([]complex128, len(x.curveNodes))
	for _, t := range s.terms {
		if t.rim != nil {
			addProduct(missing, scaled(-1/x.materialAt(at)[stiffnessForm], t.weight(at)), t.rim, u)
		}
	}
	addProduct(missing, -1, x.moments, slopes)
	if err := x.mass.Solve(ctx, missing); err != nil {
		return nil, err
	}
	addProduct(slopes, 1, x.spread, missing)
	return func(edge int, t float64) (slope, value complex128) {
		for a := range x.parameters {
			basis := lagrange(x.parameters, a, t)
			slope += scaled(basis, slopes[edge*len(x.parameters)+a])
			value += scaled(basis, values[edge*len(x.parameters)+a])
		}
		return slope, value
	}, nil
}

// lagrange returns at t the polynomial that is 1 at node a and 0 at the others.
func lagrange(nodes []float64, a int, t float64) float64 {
	value := 1.0
	for b, node := range nodes {
		if b != a {
			value *= (t - node) / (nodes[a] - node)
		}
	}
	return value
}

// farField returns the pattern in some directions.
func (x *exterior) farField(k complex128, directions []float64, density potential.Density) []complex128 {
	pattern := make([]complex128, len(directions))
	var samples [][2]complex128 // the rule has the same nodes in all directions
	for i, angle := range directions {
		next := 0
		x.curve.FarRule(k, angle, func(edge int, t float64, single, double complex128) {
			if i == 0 {
				slope, value := density(edge, t)
				samples = append(samples, [2]complex128{slope, value})
			}
			pattern[i] += double*samples[next][1] - single*samples[next][0]
			next++
		})
	}
	return pattern
}
