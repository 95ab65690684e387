package main

import (
	"context"
	"fmt"
	"io"
	"math"
	"time"

	"github.com/swell/swell/corrector"
	"github.com/swell/swell/examples/internal/cli"
	"github.com/swell/swell/examples/internal/problems"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/nvb"
	"github.com/swell/swell/wave"
)

const (
	// radius is the reach of the grading. It stays fixed as H falls, which gives the
	// optimal rate.
	radius = 0.25
	// stepsPerCell times 1/H steps make the error in time negligible.
	stepsPerCell = 32
)

// A level is the outcome on the mesh of width H = 1/cells.
type level[F mesh.Float] struct {
	cells             int
	coarse, corrected outcome[F]
	gradedStep        float64 // the stable step of plain elements on the fine mesh
}

// An outcome is a run in one space.
type outcome[F mesh.Float] struct {
	model           *wave.Model[F]
	result          *wave.Result[F]
	offline, online time.Duration
}

func (l *level[F]) solve(ctx context.Context, o options, cells int, stderr io.Writer) error {
	l.cells = cells
	uniform, err := nvb.ToSize(ctx, mesh.LShape[F](), 1/float64(cells), nvb.Limits{})
	if err != nil {
		return err
	}
	problem, dirichlet := pickProblem[F](o.problem)
	if !o.longSteps {
		problem.Steps = stepsPerCell * cells
	}
	plain := wave.Setup[F]{
		Boundary:   map[string]wave.BoundaryKind{dirichlet: wave.Dirichlet},
		Integrator: cli.NewIntegrator[F](o.integrator),
	}
	coarse, corrected, graded := plain, plain, plain
	coarse.Space, graded.Space = wave.Coarse, wave.Fine
	corrected.Radius, corrected.Oversampling, corrected.Corrector = radius, &o.oversampling, pickSolver[F](o.solver)

	label := fmt.Sprintf("H = 1/%d", cells)
	if l.coarse, err = measure(ctx, uniform.Fine(), coarse, problem, label+", coarse", stderr); err != nil {
		return err
	}
	if l.corrected, err = measure(ctx, uniform.Fine(), corrected, problem, label+", corrected", stderr); err != nil {
		return err
	}
	model, err := wave.NewBiscaleModel(ctx, l.meshes(), graded)
	if err != nil {
		return err
	}
	l.gradedStep = model.Info().StableStep
	return nil
}

func (l *level[F]) meshes() *mesh.Biscale[F] { return l.corrected.model.Info().Mesh }

func measure[F mesh.Float](ctx context.Context, m *mesh.Mesh[F], s wave.Setup[F], p wave.Problem[F], label string, stderr io.Writer) (o outcome[F], err error) {
	start := time.Now()
	if o.model, err = cli.NewModel(ctx, m, s, cli.NewProgress(stderr, label+": basis")); err != nil {
		return o, err
	}
	o.offline = time.Since(start)
	o.result, err = cli.Run(ctx, o.model, p, cli.NewProgress(stderr, label+": steps"))
	o.online = time.Since(start) - o.offline
	return o, err
}

// pickProblem returns a problem and the group of its Dirichlet sides.
func pickProblem[F mesh.Float](name string) (p wave.Problem[F], dirichlet string) {
	switch name {
	case "bessel":
		return problems.Bessel[F](), wave.Elsewhere
	case "neumann":
		return problems.Standing[F](problems.HarmonicShape(2.0/3, math.Pi/2), 0, "outer"), "outer"
	}
	return problems.Thesis[F](), wave.Elsewhere
}

// pickSolver returns a solver, or nil for the default one.
func pickSolver[F mesh.Float](name string) corrector.Corrector[F] {
	return map[string]corrector.Corrector[F]{
		"lu":    new(corrector.LU[F]),
		"schur": new(corrector.Schur[F]),
		"amg":   new(corrector.AMG[F]),
	}[name]
}
