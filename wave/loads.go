package wave

import (
	"context"
	"fmt"
	"time"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/timestep"
	"github.com/swell/swell/wave/internal/front"
)

// A loader turns a problem's data into the vectors of a run, which must close it.
type loader[F mesh.Float] struct {
	*Model[F]
	problem   Problem[F]
	listeners []*front.Listener
	samplers  []*sampler[F]
	warnings  []string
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
	heard := &front.Listener{Signal: signal, Name: name}
	l.listeners = append(l.listeners, heard)
	return timestep.Term[F]{Signal: heard.At, Values: values, Indices: indices}
}

func countZeros[F mesh.Float](x []F) (zeros int) {
	for _, v := range x {
		if v == 0 {
			zeros++
		}
	}
	return zeros
}

// load returns b(t) for the point sources and the force.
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
	if l.problem.Force.isZero() {
		return f, nil
	}

	space := l.forceSpace(l.problem.isNodal() && l.problem.LoadDegree > 0)
	basis := space.Basis()
	for _, term := range l.problem.Force.Terms {
		b, err := l.integrateShape(ctx, "Force", term.Shape, space.Fine(), nil)
		if err != nil {
			return f, err
		}
		if basis != nil {
			fine := b
			b = make([]F, basis.Rows)
			basis.MulVec(b, fine)
		}
		f.Terms = append(f.Terms, l.term("Force", term.Signal, b, nil))
	}
	if general := l.problem.Force.General; general != nil {
		s, err := l.sampleGeneral(ctx, "Force", general, space.Fine(), nil)
		if err != nil {
			return f, err
		}
		f.General = l.sum(ctx, []*sampler[F]{s}, basis)
	}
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
