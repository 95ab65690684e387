package wave

import (
	"context"
	"slices"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/timestep"
	"github.com/swell/swell/wave/internal/front"
	"github.com/swell/swell/wave/internal/medium"
)

// boundaryData holds a problem's fluxes or its Dirichlet values, at some nodes.
type boundaryData[F mesh.Float] struct {
	timestep.Forcing[F]          // with an entry for each node
	names               []string // of the terms
	nodes               []int32  // ascending
	driven              []int32  // the nodes of the sides that have data

	// Row k of load is the load on the fine nodes of a unit entry k, and row k of lift
	// is what that entry adds to the solution outright. Fluxes have no lift.
	load, lift *csr.Matrix[F]
	values     []F // the entries at the time of the current frame
}

func (d Data[F]) isZero() bool { return len(d.Terms) == 0 && d.General == nil }

// drivenSides returns the sides of m that have Dirichlet values, or else fluxes.
func (l *loader[F]) drivenSides(m *mesh.Mesh[F], dirichlet bool) ([]front.DrivenSide[Data[F]], error) {
	sides, err := front.FindDrivenSides(m, l.boundary, l.problem.Boundary)
	return slices.DeleteFunc(sides, func(s front.DrivenSide[Data[F]]) bool { return s.Dirichlet != dirichlet || len(s.Edges) == 0 }), err
}

// fluxes returns ∫ h v for the fine basis functions v on the sides with a flux h.
func (l *loader[F]) fluxes(ctx context.Context) (*boundaryData[F], error) {
	fine := l.space.Fine()
	sides, err := l.drivenSides(fine.Mesh(), false)
	if err != nil {
		return nil, err
	}
	var edges []int32
	for _, side := range sides {
		if !side.Data.isZero() {
			edges = append(edges, side.Edges...)
		}
	}
	d := &boundaryData[F]{nodes: fine.EdgeNodes(edges), load: new(csr.Matrix[F])}
	d.driven = d.nodes
	d.load.Reset(fine.Dim())
	for _, node := range d.nodes {
		d.load.Append(node, 1)
		d.load.EndRow()
	}
	first := len(l.Samplers)
	for _, side := range sides {
		for _, term := range side.Data.Terms {
			b, err := l.IntegrateShape(ctx, side.Name(), term.Shape, fine, side.Edges)
			if err != nil {
				return nil, err
			}
			values := make([]F, len(d.nodes))
			d.load.MulVec(values, b)
			d.addTerm(side.Name(), term.Signal, values)
		}
		if side.Data.General != nil {
			s, err := l.SampleGeneral(ctx, side.Name(), side.Data.General, fine, side.Edges)
			if err != nil {
				return nil, err
			}
			s.Weights = csr.Mul(d.load, s.Weights)
		}
	}
	d.General = l.Sum(ctx, l.Samplers[first:], nil)
	return d, nil
}

func (d *boundaryData[F]) addTerm(name string, signal Signal, values []F) {
	d.Terms, d.names = append(d.Terms, timestep.Term[F]{Signal: signal, Values: values}), append(d.names, name)
}

// dirichletValues returns g at the nodes that a space has on Dirichlet sides.
func (l *loader[F]) dirichletValues(ctx context.Context, nodal *assembly.Lagrange[F], fixed []int32) (*boundaryData[F], error) {
	driven, err := l.drivenSides(nodal.Mesh(), true)
	if err != nil {
		return nil, err
	}
	d, first := &boundaryData[F]{nodes: fixed}, len(l.Samplers)
	weigh := firstComeWeights(nodal, fixed)
	if nodal.Lumped() && len(driven) > 0 {
		sides, err := medium.FindSides(nodal.Mesh(), l.boundary)
		if err != nil {
			return nil, err
		}
		weigh = func(edges []int32) ([]mesh.Point[F], *csr.Matrix[F]) {
			return front.ValueWeights(nodal, sides, fixed, edges)
		}
	}
	for _, side := range driven {
		if !side.Data.isZero() {
			d.driven = append(d.driven, nodal.EdgeNodes(side.Edges)...)
		}
		points, weights := weigh(side.Edges)
		for _, term := range side.Data.Terms {
			values, err := front.Weigh(side.Name(), term.Shape, points, weights)
			if err != nil {
				return nil, err
			}
			d.addTerm(side.Name(), term.Signal, values)
		}
		if side.Data.General != nil {
			l.Sample(side.Name(), side.Data.General, points, weights)
		}
	}
	d.General = l.Sum(ctx, l.Samplers[first:], nil)
	return d, nil
}

// firstComeWeights returns the like of front.ValueWeights for the other spaces. A node where two groups meet
// takes the data of the first that asks, which is the first in alphabetical order.
func firstComeWeights[F mesh.Float](nodal *assembly.Lagrange[F], fixed []int32) func(edges []int32) ([]mesh.Point[F], *csr.Matrix[F]) {
	taken := make([]bool, len(fixed))
	return func(edges []int32) (points []mesh.Point[F], _ *csr.Matrix[F]) {
		var entries csr.Triplets[F]
		for _, node := range nodal.EdgeNodes(edges) {
			if k, _ := slices.BinarySearch(fixed, node); !taken[k] {
				entries.Add(int32(k), int32(len(points)), 1)
				taken[k], points = true, append(points, nodal.Nodes()[node])
			}
		}
		return points, entries.Matrix(len(fixed), len(points))
	}
}

// dirichlet returns g(t) at the fixed unknowns.
func (l *loader[F]) dirichlet(ctx context.Context) (f timestep.Forcing[F], err error) {
	d, err := l.dirichletValues(ctx, l.space.Coarse(), l.fixed)
	if err != nil {
		return f, err
	}
	for k, term := range d.Terms {
		f.Terms = append(f.Terms, l.Term(d.names[k], term.Signal, term.Values, nil))
		l.Listeners[len(l.Listeners)-1].IsValue = true
	}
	f.General = d.General
	return f, nil
}

// dirichletDetail returns g at the fine vertices of a corrected space, or nil if those
// add nothing. Its lift is the difference between g and its interpolant on the coarse
// edges, which is all that the basis has there. Its load is still to be set.
func (l *loader[F]) dirichletDetail(ctx context.Context) (*boundaryData[F], error) {
	b, fine := l.correction.Mesh(), l.space.Fine()
	sides, err := medium.FindSides(b.Fine(), l.boundary)
	if err != nil {
		return nil, err
	}
	fixed := fine.EdgeNodes(sides[medium.Dirichlet])
	if len(fixed) == len(l.fixed) {
		return nil, nil
	}
	d, err := l.dirichletValues(ctx, fine, fixed)
	if err != nil || len(d.driven) == 0 {
		return nil, err
	}
	difference := new(csr.Matrix[F]) // fine vertices × fixed ones
	difference.Reset(len(fixed))
	for k := len(l.fixed); k < len(fixed); k++ { // The coarse vertices come first.
		v := fixed[k]
		for difference.Rows < int(v) {
			difference.EndRow()
		}
		t := b.Ancestor(b.Fine().TrianglesAround(v)[0])
		for a, hat := range b.Hats(t, v) {
			if end, _ := slices.BinarySearch(fixed, b.Coarse().Triangles()[t][a]); hat != 0 {
				difference.Append(int32(end), F(-hat))
			}
		}
		difference.Append(int32(k), 1)
		difference.EndRow()
	}
	for difference.Rows < fine.Dim() {
		difference.EndRow()
	}
	d.lift = difference.Transpose()
	return d, nil
}

// addBoundaryLoad adds to f the load of d, tested with the basis of the solution.
func (l *loader[F]) addBoundaryLoad(f *timestep.Forcing[F], d *boundaryData[F]) {
	if len(d.driven) == 0 {
		return
	}
	load := d.load
	if basis := l.space.Basis(); basis != nil {
		load = csr.Mul(raw(basis), load.Transpose()).Transpose()
	}
	for k, term := range d.Terms {
		b := make([]F, load.Cols)
		load.MulTransVec(b, term.Values)
		f.Terms = append(f.Terms, l.Term(d.names[k], term.Signal, b, nil))
	}
	if d.General == nil {
		return
	}
	earlier, values := timestep.Forcing[F]{General: f.General}, make([]F, len(d.nodes))
	f.General = func(t float64, dst []F) error {
		if err := earlier.Eval(t, dst); err != nil {
			return err
		}
		if err := d.General(t, values); err != nil {
			return err
		}
		for k, value := range values {
			load.AddRow(dst, value, k)
		}
		return nil
	}
}
