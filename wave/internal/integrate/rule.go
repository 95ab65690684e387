// Package integrate fits the quadrature of a load to its data, so that a force or a
// flux narrower than a triangle is not missed.
package integrate

import (
	"context"
	"slices"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/fem/element"
	"github.com/swell/swell/internal/fem/geometry"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/mesh"
)

// A Rule is a quadrature rule over a region, of which some triangles or edges may be
// split into smaller cells.
type Rule[F mesh.Float] struct {
	space  *assembly.Lagrange[F]
	region assembly.Region
	// Tolerance is the error that Fit aims for. Data that the mesh resolves meet it with the
	// plain rule, which then stays as it is.
	Tolerance float64
	whole     []int32 // the items of the region that are not split; nil if none is split
	parts     []cell  // the cells of the others
}

// New returns the plain rule of a space over all its triangles or some of its edges.
// The region must give its degree, and must not be empty.
func New[F mesh.Float](space *assembly.Lagrange[F], region assembly.Region) *Rule[F] {
	return &Rule[F]{space: space, region: region, Tolerance: 1e-3}
}

// An Accuracy tells how well a rule integrates some functions.
type Accuracy[F mesh.Float] struct {
	// Error is the sum of the errors on the cells, over the integral of |f|.
	Error float64
	// Worst is the middle of the cell with the largest error.
	Worst mesh.Point[F]
}

// Check measures how well r integrates the functions, which it calls concurrently.
func (r *Rule[F]) Check(ctx context.Context, functions ...func(mesh.Point[F]) F) (Accuracy[F], error) {
	e, err := newEstimator(r.space, r.region, functions)
	if err != nil {
		return Accuracy[F]{}, err
	}
	estimates, err := r.judgeCells(ctx, e)
	return r.accuracy(e, estimates), err
}

// Fit splits the cells of a new rule until it integrates the functions well, or until
// it has made about the given number of splits.
func (r *Rule[F]) Fit(ctx context.Context, splits int, functions ...func(mesh.Point[F]) F) (Accuracy[F], error) {
	e, err := newEstimator(r.space, r.region, functions)
	if err != nil {
		return Accuracy[F]{}, err
	}
	estimates, err := r.judgeCells(ctx, e)
	if plain := r.accuracy(e, estimates); err != nil || splits == 0 || plain.Error <= r.Tolerance {
		return plain, err
	}
	t := newTree(e, estimates, splits)
	if err := t.refine(ctx, r.Tolerance); err != nil {
		return Accuracy[F]{}, err
	}
	var ofWhole, ofParts []estimate
	r.whole = []int32{}
	for item := range int32(e.items()) {
		if root := t.roots[item]; root != nil && root.parts != nil {
			root.leaves(func(n *node) { r.parts, ofParts = append(r.parts, n.cell), append(ofParts, n.estimate) })
		} else {
			r.whole, ofWhole = append(r.whole, item), append(ofWhole, estimates[item])
		}
	}
	return r.accuracy(e, append(ofWhole, ofParts...)), nil
}

// cell returns cell i of r. The whole items come before the parts.
func (r *Rule[F]) cell(e *estimator[F], i int) cell {
	switch {
	case r.whole == nil:
		return e.whole(int32(i))
	case i < len(r.whole):
		return e.whole(r.whole[i])
	}
	return r.parts[i-len(r.whole)]
}

// judgeCells returns the estimate on each cell of r.
func (r *Rule[F]) judgeCells(ctx context.Context, e *estimator[F]) ([]estimate, error) {
	count := e.items()
	if r.whole != nil {
		count = len(r.whole) + len(r.parts)
	}
	estimates := make([]estimate, count)
	return estimates, parallel.Check(ctx, count, 1+256>>(e.probeDepth*e.dimension()), func(i int) error {
		c := r.cell(e, i)
		estimates[i], _ = e.judge(&c) // Integrating the load reports a value that is not finite.
		return nil
	})
}

func (r *Rule[F]) accuracy(e *estimator[F], estimates []estimate) Accuracy[F] {
	var total estimate
	worst := 0
	for i, found := range estimates {
		if total = total.plus(found); found.err > estimates[worst].err {
			worst = i
		}
	}
	if total.err == 0 {
		return Accuracy[F]{}
	}
	c := r.cell(e, worst)
	return Accuracy[F]{Error: total.err / max(total.size, total.err), Worst: e.centre(&c)}
}

// wholeRegion returns the triangles or edges that are not split.
func (r *Rule[F]) wholeRegion() assembly.Region {
	region := r.region
	switch {
	case r.whole == nil:
	case region.Edges == nil:
		region.Triangles = r.whole
	default:
		region.Edges = make([]int32, len(r.whole))
		for k, item := range r.whole {
			region.Edges[k] = r.region.Edges[item]
		}
	}
	return region
}

// partSampler returns the points of the split cells, and a row of weights for each.
func (r *Rule[F]) partSampler() (points []mesh.Point[F], weights *csr.Matrix[F], err error) {
	rule, err := newCellRule(r.region.Degree, r.region.Edges != nil)
	weights = new(csr.Matrix[F])
	weights.Reset(r.space.Dim())
	basis := geometry.ElementOf[F](r.space)
	shapes := make([]element.Shape, len(basis.Nodes))
	var g geometry.Triangle[F]
	for _, c := range r.parts {
		g.PlaceIn(r.space, c.triangle)
		straight := r.density(&g, &c)
		for q, point := range rule.points {
			at := c.at(point)
			points = append(points, g.Point(at[1], at[2]))
			basis.Shapes(shapes, at)
			measure := c.measure * (r.density(&g, &c) / straight)
			for a, node := range r.space.TriangleNodes(c.triangle) {
				weights.Append(node, F(rule.weights[q]*measure*shapes[a].U))
			}
			weights.EndRow()
		}
	}
	return points, weights, err
}

// density returns the area of a triangle or the length of the side that holds cell c, as the
// Jacobian of g has it now.
func (r *Rule[F]) density(g *geometry.Triangle[F], c *cell) float64 {
	if r.region.Edges == nil {
		return g.Area()
	}
	middle := c.at([3]float64{0.5, 0.5, 0})
	_, _, length := g.Side(slices.Index(middle[:], 0))
	return length
}

// Load returns ∫ f v for each basis function v of the space.
func (r *Rule[F]) Load(ctx context.Context, f func(mesh.Point[F]) F) ([]F, error) {
	b, err := assembly.Load(ctx, r.space, func(_ int32, p mesh.Point[F]) F { return f(p) }, r.wholeRegion())
	if err != nil || len(r.parts) == 0 {
		return b, err
	}
	points, weights, err := r.partSampler()
	for k, p := range points {
		weights.AddRow(b, f(p), k)
	}
	return b, err
}

// Sampler returns the points of r, and the matrix that takes the values of a function
// at them to its load.
func (r *Rule[F]) Sampler(ctx context.Context) ([]mesh.Point[F], *csr.Matrix[F], error) {
	whole, err := assembly.NewSampler(ctx, r.space, r.wholeRegion())
	if err != nil {
		return nil, nil, err
	}
	weights := (*csr.Matrix[F])(whole.Weights)
	if len(r.parts) == 0 {
		return whole.Points, weights, nil
	}
	points, more, err := r.partSampler()
	byPoint := weights.Transpose()
	for k := range points {
		cols, vals := more.Row(k)
		byPoint.Col, byPoint.Val = append(byPoint.Col, cols...), append(byPoint.Val, vals...)
		byPoint.EndRow()
	}
	return append(whole.Points, points...), byPoint.Transpose(), err
}
