package wave

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/timestep"
)

// A loader turns a problem's data into the vectors of a run, which must close it.
type loader[F mesh.Float] struct {
	*Model[F]
	problem   Problem[F]
	listeners []*listener
	samplers  []*sampler[F]
	spent     time.Duration // on general data, during the run
}

func (l *loader[F]) close() {
	for _, s := range l.samplers {
		s.team.Close()
	}
}

// term returns signal times a vector, which it stores sparsely if that pays.
func (l *loader[F]) term(name string, signal Signal, values []F, indices []int32) timestep.Term[F] {
	if nonzero := len(values) - countZeros(values); indices == nil && nonzero < len(values)/4 {
		dense := values
		values, indices = make([]F, 0, nonzero), make([]int32, 0, nonzero)
		for i, v := range dense {
			if v != 0 {
				values, indices = append(values, v), append(indices, int32(i))
			}
		}
	}
	heard := &listener{signal: signal, name: name}
	l.listeners = append(l.listeners, heard)
	return timestep.Term[F]{Signal: heard.at, Values: values, Indices: indices}
}

func countZeros[F mesh.Float](x []F) (zeros int) {
	for _, v := range x {
		if v == 0 {
			zeros++
		}
	}
	return zeros
}

// explain names the signal that has given a value which is not finite, if any has.
func (l *loader[F]) explain(err error) error {
	for _, heard := range l.listeners {
		if err != nil && !num.Finite(F(heard.value)) {
			return fmt.Errorf("%s: %w", heard.name, err)
		}
	}
	return err
}

// load returns b(t).
func (l *loader[F]) load(ctx context.Context) (f timestep.Forcing[F], err error) {
	points := make([]mesh.Point[F], len(l.problem.Sources))
	for k, source := range l.problem.Sources {
		points[k] = source.At
	}
	probe, err := assembly.Probe(l.space, points)
	if err != nil {
		return f, err
	}
	for k, source := range l.problem.Sources {
		cols, vals := raw(probe).Row(k)
		f.Terms = append(f.Terms, l.term(fmt.Sprintf("the source at %v", source.At), source.Signal, vals, append([]int32{}, cols...)))
	}

	driven, err := findDrivenSides(l.loadSpace.Fine().Mesh(), l.boundary, l.problem.Boundary)
	if err != nil {
		return f, err
	}
	degree := cmp.Or(l.problem.LoadDegree, 2*l.loadSpace.Fine().Degree())
	first := len(l.samplers)
	if err := l.integrate(ctx, &f, "Force", l.problem.Force, assembly.Region{Degree: degree}); err != nil {
		return f, err
	}
	for _, side := range driven {
		if side.dirichlet || len(side.edges) == 0 {
			continue
		}
		if err := l.integrate(ctx, &f, side.name(), side.data, assembly.Region{Edges: side.edges, Degree: degree}); err != nil {
			return f, err
		}
	}
	f.General = l.sum(ctx, l.samplers[first:], l.loadSpace.Basis())
	return f, nil
}

// integrate adds the load of data over a region to f, or to the samplers.
func (l *loader[F]) integrate(ctx context.Context, f *timestep.Forcing[F], name string, data Data[F], region assembly.Region) error {
	for _, term := range data.Terms {
		b, err := assembly.Load(ctx, l.loadSpace, func(_ int32, p mesh.Point[F]) F { return term.Shape(p) }, region)
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		f.Terms = append(f.Terms, l.term(name, term.Signal, b, nil))
	}
	if data.General == nil {
		return nil
	}
	rule, err := assembly.NewSampler(ctx, l.loadSpace.Fine(), region)
	if err == nil {
		l.samplers = append(l.samplers, newSampler(name, data.General, rule.Points, raw(rule.Weights)))
	}
	return err
}

// dirichlet returns g(t) at the fixed unknowns. A node where two groups meet takes
// the data of the first in alphabetical order.
func (l *loader[F]) dirichlet(ctx context.Context) (f timestep.Forcing[F], err error) {
	nodal := l.space.Coarse()
	driven, err := findDrivenSides(nodal.Mesh(), l.boundary, l.problem.Boundary)
	if err != nil {
		return f, err
	}
	first, taken := len(l.samplers), make([]bool, len(l.fixed))
	for _, side := range driven {
		if !side.dirichlet {
			continue
		}
		var points []mesh.Point[F]
		selection := new(csr.Matrix[F]) // points × fixed unknowns
		selection.Reset(len(l.fixed))
		for _, node := range nodal.EdgeNodes(side.edges) {
			if k, _ := slices.BinarySearch(l.fixed, node); !taken[k] {
				taken[k], points = true, append(points, nodal.Nodes()[node])
				selection.Append(int32(k), 1)
				selection.EndRow()
			}
		}
		for _, term := range side.data.Terms {
			values := make([]F, len(l.fixed))
			for k, p := range points {
				if values[selection.Col[k]] = term.Shape(p); !num.Finite(values[selection.Col[k]]) {
					return f, fmt.Errorf("%s: %w: %v at %v", side.name(), assembly.ErrNotFinite, values[selection.Col[k]], p)
				}
			}
			f.Terms = append(f.Terms, l.term(side.name(), term.Signal, values, nil))
		}
		if side.data.General != nil {
			l.samplers = append(l.samplers, newSampler(side.name(), side.data.General, points, selection.Transpose()))
		}
	}
	f.General = l.sum(ctx, l.samplers[first:], nil)
	return f, nil
}

// sum returns the basis, if not nil, times the sum of the samplers; or nil if there
// are none.
func (l *loader[F]) sum(ctx context.Context, samplers []*sampler[F], basis *assembly.Matrix[F]) func(float64, []F) error {
	if len(samplers) == 0 {
		return nil
	}
	var fine []F
	if basis != nil {
		fine = make([]F, basis.Cols)
	}
	return func(t float64, dst []F) error {
		watch, total := startWatch(), dst
		if basis != nil {
			total = fine
		}
		clear(total)
		for _, s := range samplers {
			if err := s.addTo(ctx, total, t); err != nil {
				return err
			}
		}
		if basis != nil {
			samplers[0].addProduct(dst, raw(basis), total, 0)
		}
		l.spent += watch.lap()
		return nil
	}
}

func raw[F mesh.Float](a *assembly.Matrix[F]) *csr.Matrix[F] { return (*csr.Matrix[F])(a) }
