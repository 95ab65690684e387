package simulation

import (
	"context"
	"io"
	"math"

	"github.com/swell/swell/examples/internal/cli"
	"github.com/swell/swell/mesh"
)

// A Model is a plan that is ready to run shots, also side by side.
type Model[F mesh.Float] struct {
	*Plan[F]
	solver[F]
	interval float64 // of the files, or zero for a sample at each step
}

// Build makes the model, with a progress bar on stderr.
func (p *Plan[F]) Build(ctx context.Context, stderr io.Writer) (*Model[F], error) {
	bar := cli.NewProgress(stderr, "basis")
	defer bar.Close()
	setup := p.Setup
	setup.Progress = bar.Update
	solver, err := p.physics.build(ctx, p.Mesh, setup)
	if err != nil {
		return nil, err
	}
	return &Model[F]{Plan: p, solver: solver}, nil
}

// A Shot is one run of a model.
type Shot[F mesh.Float] struct {
	Sources []mesh.Point[float64]
	// Number is that of the shot in its survey, from 1, or zero outside one.
	Number int
	// FewestSteps shortens the steps of a run that would have fewer, unless -steps is given.
	FewestSteps int
	// Observe and Progress may be nil.
	Observe  func(Frame[F]) error
	Progress func(done, total int)
}

// Run solves for a shot.
func (m *Model[F]) Run(ctx context.Context, shot Shot[F]) (*Result[F], error) {
	problem := m.problemWith(shot.Sources)
	if problem.Steps == 0 && math.Ceil(problem.End/m.Info().Step) < float64(shot.FewestSteps) {
		problem.Steps = shot.FewestSteps
	}
	problem.Progress = shot.Progress
	return m.solve(ctx, problem, shot.Observe)
}
