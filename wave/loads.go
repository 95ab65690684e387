package wave

import (
	"context"
	"fmt"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/timestep"
	"github.com/swell/swell/wave/internal/front"
)

// A loader turns a problem's data into the vectors of a run, which must close it.
type loader[F mesh.Float] struct {
	*engine[F]
	front.Loader[F]
	problem Problem[F]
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
		f.Terms = append(f.Terms, l.Term(fmt.Sprintf("the source at %v", source.At), source.Signal, vals, append([]int32{}, cols...)))
	}
	if l.problem.Force.isZero() {
		return f, nil
	}

	space := l.forceSpace(l.problem.isNodal() && l.problem.LoadDegree > 0)
	basis := space.Basis()
	for _, term := range l.problem.Force.Terms {
		b, err := l.IntegrateShape(ctx, "Force", term.Shape, space.Fine(), nil)
		if err != nil {
			return f, err
		}
		if basis != nil {
			fine := b
			b = make([]F, basis.Rows)
			basis.MulVec(b, fine)
		}
		f.Terms = append(f.Terms, l.Term("Force", term.Signal, b, nil))
	}
	if general := l.problem.Force.General; general != nil {
		s, err := l.SampleGeneral(ctx, "Force", general, space.Fine(), nil)
		if err != nil {
			return f, err
		}
		f.General = l.Sum(ctx, []*front.Sampler[F]{s}, basis)
	}
	return f, nil
}

func raw[F mesh.Float](a *assembly.Matrix[F]) *csr.Matrix[F] { return (*csr.Matrix[F])(a) }
