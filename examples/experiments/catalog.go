package main

import (
	"context"

	"github.com/swell/swell/corrector"
	"github.com/swell/swell/examples/internal/problems"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/nvb"
	"github.com/swell/swell/timestep"
	"github.com/swell/swell/wave"
)

type (
	initialMesh = func() (*mesh.Mesh[float64], error)
	solver      = corrector.Corrector[float64]
	integrator  = timestep.Integrator[float64]
)

// An experiment is a problem with an exact solution, and a space to solve it in.
type experiment struct {
	initial initialMesh
	problem func() wave.Problem[float64]
	space   wave.SpaceKind
	solver  func(tolerance float64) solver // nil for the default
}

var experiments = map[string]experiment{
	"homogeneous_dirichlet_unit_square":   {unitSquare, problems.Square[float64], wave.Coarse, nil},
	"inhomogeneous_dirichlet_unit_square": {unitSquare, problems.DrivenSquare[float64], wave.Coarse, nil},
	"quasi_uniform_standard_l_shaped":     {lShape, problems.Thesis[float64], wave.Coarse, nil},
	"refined_standard_l_shaped":           {lShape, problems.Thesis[float64], wave.Fine, nil},
	"homogenized_l_shaped":                {lShape, problems.Thesis[float64], wave.Corrected, nil},
	"homogenized_l_shaped_sparselu":       {lShape, problems.Thesis[float64], wave.Corrected, sparseLU},
	"homogenized_l_shaped_schur":          {lShape, problems.Thesis[float64], wave.Corrected, schur},
	"homogenized_l_shaped_amg":            {lShape, problems.Thesis[float64], wave.Corrected, amg},
}

var integrators = map[string]func(tolerance float64) integrator{
	"lumped_leapfrog": func(float64) integrator { return timestep.Lumped[float64]{FreeBlock: true} },
	"iterative_leapfrog": func(tolerance float64) integrator {
		return timestep.Leapfrog[float64]{Solver: timestep.Solver{Iterative: true, Tolerance: tolerance}}
	},
	"direct_crank_nicolson": func(float64) integrator { return averaged{} },
	"iterative_crank_nicolson": func(tolerance float64) integrator {
		return averaged{timestep.Solver{Iterative: true, Tolerance: tolerance}}
	},
}

func sparseLU(float64) solver        { return &corrector.LU[float64]{} }
func schur(tolerance float64) solver { return &corrector.Schur[float64]{Tolerance: tolerance} }
func amg(tolerance float64) solver   { return &corrector.AMG[float64]{Tolerance: tolerance} }

func lShape() (*mesh.Mesh[float64], error) { return mesh.LShape[float64](), nil }

func unitSquare() (*mesh.Mesh[float64], error) {
	return mesh.New([]mesh.Point[float64]{{}, {X: 1}, {X: 1, Y: 1}, {Y: 1}}, [][3]int32{{3, 0, 1}, {1, 2, 3}})
}

// meshes returns the coarse mesh with the fine one, on which errors are measured.
// For the coarse space they are the same.
func (e experiment) meshes(ctx context.Context, size float64, bounds nvb.Limits) (*nvb.Result[float64], error) {
	initial, err := e.initial()
	if err != nil {
		return nil, err
	}
	if e.space != wave.Coarse {
		return nvb.Threshold(ctx, initial, size, []nvb.Corner{{Vertex: 0, Exponent: 2.0 / 3}}, bounds)
	}
	uniform, err := nvb.ToSize(ctx, initial, size, bounds)
	if err != nil {
		return nil, err
	}
	return nvb.Refine(ctx, uniform.Fine(), nil, bounds)
}

// patchSolver returns the experiment's solver, behind the dense fallback.
func (e experiment) patchSolver(p offlineParameters) solver {
	switch {
	case e.solver == nil:
		return nil
	case p.DenseThreshold == 0:
		return e.solver(p.Tolerance)
	}
	return &corrector.DenseFallback[float64]{Corrector: e.solver(p.Tolerance), Threshold: int(p.DenseThreshold)}
}
