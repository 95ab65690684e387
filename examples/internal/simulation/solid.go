package simulation

import (
	"context"
	"errors"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/examples/internal/cli"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave"
	"github.com/swell/swell/wave/elastic"
)

// solid is the physics of package elastic. All its sources have one force and one moment, and
// its driven sides move or pull along that force.
type solid[F mesh.Float] struct {
	cli.Solid[F]
	force  [2]float64
	moment elastic.Moment
}

func newSolid[F mesh.Float](o *Options, sources int) (physics[F], error) {
	s, hasMoment := solid[F]{cli.SolidOf[F](o.Domain), o.force, o.moment}, o.moment != elastic.Moment{}
	switch {
	case hasMoment && sources == 0:
		return nil, errors.New("-moment needs a -source; a driven side takes -force")
	case s.force != [2]float64{}:
	case !hasMoment:
		s.force = [2]float64{0, 1}
	case o.Domain.Drives() > 0:
		return nil, errors.New("-drive needs -force FX,FY for its direction, where -moment is given")
	}
	return s, nil
}

func (solid[F]) vector() bool { return true }

func (s solid[F]) setup(shared wave.Setup[F]) elastic.Setup[F] {
	setup := s.Setup(shared)
	setup.Moments = s.moment != elastic.Moment{}
	return setup
}

func (s solid[F]) problem(p wave.Problem[F]) elastic.Problem[F] {
	problem := elastic.Problem[F]{End: p.End, Steps: p.Steps, Receivers: p.Receivers, Progress: p.Progress, Boundary: map[string][2]wave.Data[F]{}}
	for _, source := range p.Sources {
		problem.Sources = append(problem.Sources, elastic.Source[F]{At: source.At, Signal: source.Signal, Force: s.force, Moment: s.moment})
	}
	for group, data := range p.Boundary {
		var pair [2]wave.Data[F]
		for c, force := range s.force {
			if force != 0 {
				pair[c] = wave.Separable(wave.Constant(F(force)), data.Terms[0].Signal)
			}
		}
		problem.Boundary[group] = pair
	}
	return problem
}

func (s solid[F]) check(m *mesh.Mesh[F], setup wave.Setup[F], p wave.Problem[F]) error {
	return elastic.Check(m, s.setup(setup), s.problem(p))
}

func (s solid[F]) build(ctx context.Context, m *mesh.Mesh[F], setup wave.Setup[F]) (solver[F], error) {
	model, err := elastic.NewModel(ctx, m, s.setup(setup))
	return solidSolver[F]{model, s}, err
}

type solidSolver[F mesh.Float] struct {
	*elastic.Model[F]
	physics solid[F]
}

func (s solidSolver[F]) Space() assembly.Space[F] { return s.Model.Space() }

func (s solidSolver[F]) solve(ctx context.Context, p wave.Problem[F], observe func(Frame[F]) error) (*Result[F], error) {
	problem := s.physics.problem(p)
	if observe != nil {
		var current *elastic.Frame[F]
		field := func() []F { return current.Coefficients() }
		problem.Observe = func(frame *elastic.Frame[F]) error {
			current = frame
			return observe(Frame[F]{frame.Step, frame.Steps, frame.Time, field})
		}
	}
	r, err := s.Run(ctx, problem)
	if err != nil {
		return nil, err
	}
	result := &Result[F]{
		Times: r.Times, NodesPerWavelength: r.NodesPerWavelength, ExpectedError: r.ExpectedError,
		Warnings: r.Warnings[len(s.Info().Warnings):], Stepping: r.Timing.Steps,
		Final: func() []F { return cli.Interleave(r.Final) },
	}
	for _, pair := range r.Traces {
		result.Traces = append(result.Traces, pair[:]...)
	}
	return result, nil
}
