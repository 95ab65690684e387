package simulation

import (
	"context"

	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave"
)

// scalar is the physics of package wave: shear waves or sound, as the setup says.
type scalar[F mesh.Float] struct{}

func (scalar[F]) vector() bool { return false }

func (scalar[F]) check(m *mesh.Mesh[F], s wave.Setup[F], p wave.Problem[F]) error {
	return wave.Check(m, s, p)
}

func (scalar[F]) build(ctx context.Context, m *mesh.Mesh[F], s wave.Setup[F]) (solver[F], error) {
	model, err := wave.NewModel(ctx, m, s)
	return scalarSolver[F]{model}, err
}

type scalarSolver[F mesh.Float] struct{ *wave.Model[F] }

func (s scalarSolver[F]) solve(ctx context.Context, p wave.Problem[F], observe func(Frame[F]) error) (*Result[F], error) {
	if observe != nil {
		var current *wave.Frame[F]
		field := func() []F { return current.Function().Values }
		p.Observe = func(frame *wave.Frame[F]) error {
			current = frame
			return observe(Frame[F]{frame.Step, frame.Steps, frame.Time, field})
		}
	}
	r, err := s.Run(ctx, p)
	if err != nil {
		return nil, err
	}
	return &Result[F]{
		Times: r.Times, Traces: r.Traces, NodesPerWavelength: r.NodesPerWavelength, ExpectedError: r.ExpectedError,
		Warnings: r.Warnings[len(s.Info().Warnings):],
		Stepping: r.Timing.Steps,
		Final:    func() []F { return s.FinalFunction(r).Values },
	}, nil
}
