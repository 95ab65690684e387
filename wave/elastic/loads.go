package elastic

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/timestep"
	"github.com/swell/swell/wave"
	"github.com/swell/swell/wave/internal/front"
	"github.com/swell/swell/wave/internal/medium"
)

// A loader turns a problem's data into the vectors of a run, which must close it.
type loader[F mesh.Float] struct {
	*engine[F]
	front.Loader[F]
	run       timestep.Problem[F]
	receivers []mesh.Point[F]
	// These are the samplers of the general parts of the loads, and of the displacements.
	loads, values []*front.Sampler[F]
	atRest        []int32 // the clamped nodes that have no data
}

// load fills the run with the data of p, whose sources lie at the given points.
func (l *loader[F]) load(ctx context.Context, p Problem[F], sources []mesh.Point[F]) (err error) {
	if err := l.addSources(p.Sources, sources); err != nil {
		return err
	}
	if err := l.addLoad(ctx, "Force", p.Force, nil); err != nil {
		return err
	}
	sides, err := front.FindDrivenSides(l.space.Mesh(), l.boundary, p.Boundary)
	if err != nil {
		return err
	}
	l.atRest = slices.Clone(l.clamped)
	for _, side := range sides {
		switch {
		case len(side.Edges) == 0 || isZero(side.Data):
		case side.Dirichlet:
			err = l.addDisplacement(side.Name(), side.Data, side.Edges)
		default:
			err = l.addLoad(ctx, side.Name(), side.Data, side.Edges)
		}
		if err != nil {
			return err
		}
	}
	l.run.Load.General, l.run.Boundary.General = l.Sum(ctx, l.loads, nil), l.Sum(ctx, l.values, nil)
	if l.run.Initial, err = l.interpolate("Initial", p.Initial); err == nil {
		l.run.Velocity, err = l.interpolate("Velocity", p.Velocity)
	}
	return err
}

func (l *loader[F]) addSources(sources []Source[F], points []mesh.Point[F]) error {
	probe, err := assembly.Probe(l.space, points)
	if err != nil {
		return err
	}
	var md *medium.Medium[F]
	var sides medium.Sides
	if slices.ContainsFunc(sources, Source[F].hasMoment) {
		if md, err = medium.New(l.space.Mesh(), l.material); err != nil {
			return err
		}
		if sides, err = medium.FindSides(l.space.Mesh(), l.boundary); err != nil {
			return err
		}
	}
	for k, s := range sources {
		load := map[int32][2]float64{}
		if s.hasMoment() {
			if load, err = l.momentLoad(md, sides, points[k], s.Moment); err != nil {
				return err
			}
		}
		nodes, shapes := (*csr.Matrix[F])(probe).Row(k)
		for a, node := range nodes {
			load[node] = [2]float64{load[node][0] + s.Force[0]*float64(shapes[a]), load[node][1] + s.Force[1]*float64(shapes[a])}
		}
		var indices []int32
		var values []F
		for _, node := range slices.Sorted(maps.Keys(load)) {
			indices, values = append(indices, 2*node, 2*node+1), append(values, F(load[node][0]), F(load[node][1]))
		}
		l.run.Load.Terms = append(l.run.Load.Terms, l.Term(fmt.Sprintf("the source at %v", s.At), s.Signal, values, indices))
	}
	return nil
}

// addLoad adds a traction on some edges, or a force per area if there are none.
func (l *loader[F]) addLoad(ctx context.Context, name string, data [2]wave.Data[F], edges []int32) error {
	for c, d := range data {
		for _, term := range d.Terms {
			b, err := l.IntegrateShape(ctx, along(name, c), term.Shape, l.space, edges)
			if err != nil {
				return err
			}
			l.run.Load.Terms = append(l.run.Load.Terms, l.Term(along(name, c), term.Signal, interleave(nil, b, c), nil))
		}
		if d.General != nil {
			s, err := l.SampleGeneral(ctx, along(name, c), d.General, l.space, edges)
			if err != nil {
				return err
			}
			s.Weights, l.loads = interleaveRows(s.Weights, c), append(l.loads, s)
		}
	}
	return nil
}

// addDisplacement moves the clamped nodes on some edges.
func (l *loader[F]) addDisplacement(name string, data [2]wave.Data[F], edges []int32) error {
	sides, err := medium.FindSides(l.space.Mesh(), l.boundary)
	if err != nil {
		return err
	}
	nodes := l.space.EdgeNodes(edges)
	l.atRest = slices.DeleteFunc(l.atRest, func(node int32) bool {
		_, moves := slices.BinarySearch(nodes, node)
		return moves
	})
	points, weights := front.ValueWeights(l.space, sides, l.clamped, edges)
	for c, d := range data {
		selection := interleaveRows(weights, c)
		for _, term := range d.Terms {
			values, err := front.Weigh(along(name, c), term.Shape, points, selection)
			if err != nil {
				return err
			}
			l.run.Boundary.Terms = append(l.run.Boundary.Terms, l.Term(along(name, c), term.Signal, values, nil))
			l.Listeners[len(l.Listeners)-1].IsValue = true
		}
		if d.General != nil {
			l.Sample(along(name, c), d.General, points, selection)
			l.values = append(l.values, l.Samplers[len(l.Samplers)-1])
		}
	}
	return nil
}

// interpolate returns the coefficients of a displacement, or nil if it has no component.
func (m *engine[F]) interpolate(name string, fields [2]wave.Field[F]) (x []F, _ error) {
	for c, field := range fields {
		if field == nil {
			continue
		}
		values, err := assembly.Interpolate(m.space, field)
		if err != nil {
			return nil, fmt.Errorf("%s, at time 0: %w", along(name, c), err)
		}
		x = interleave(x, values, c)
	}
	return x, nil
}

// interleave stores values as component c of x, which it makes if it is nil.
func interleave[F mesh.Float](x, values []F, c int) []F {
	if x == nil {
		x = make([]F, 2*len(values))
	}
	for i, value := range values {
		x[2*i+c] = value
	}
	return x
}

// interleaveRows returns the matrix that puts the products of a into component c.
func interleaveRows[F mesh.Float](a *csr.Matrix[F], c int) *csr.Matrix[F] {
	wide := *a
	wide.Rows, wide.RowStart = 2*a.Rows, slices.Repeat(a.RowStart[:1], 2*a.Rows+1)
	for i := range wide.RowStart {
		wide.RowStart[i] = a.RowStart[(i+1-c)/2]
	}
	return &wide
}
