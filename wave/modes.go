package wave

import (
	"context"
	"fmt"

	"github.com/swell/swell/internal/base/compiled"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/linalg/eigen"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/internal/front"
	"github.com/swell/swell/wave/internal/medium"
)

// An Eigenproblem asks for solutions of −∇·(κ∇u) + q u = λ m u, with m and κ as
// the [Physics] gives them. Without q, λ is the square of a mode's angular frequency.
type Eigenproblem[F mesh.Float] struct {
	// Count is the number of modes.
	Count int
	// Near, if not nil, asks for the eigenvalues nearest to it and not the lowest.
	Near *float64
	// Potential is q, of either sign. Nil means zero.
	Potential Field[F]
}

// A Mode is an eigenvalue with its function.
type Mode[F mesh.Float] struct {
	Eigenvalue float64
	Shape      assembly.Function[F]
}

// A Spectrum is the solution of an [Eigenproblem].
type Spectrum[F mesh.Float] struct {
	// Modes ascend and repeat by their multiplicity. Their shapes are orthonormal
	// in ∫ m u v.
	Modes []Mode[F]
	// Warnings tell of accuracy that the meshes could not give.
	Warnings []string
}

// Modes returns eigenmodes of the setup on m, which must have no Damping, Duration or Integrator,
// and only Neumann and Dirichlet sides. A Tolerance bounds the relative error of the frequencies,
// and roughly that of the shapes; Frequency is then the highest that is expected, and may be left
// out. The mass matrix is never lumped here, and the Corrected space tests it with its own basis.
//
// The error is one that [NewModel] could give, or wraps [ErrInvalid] for a request
// that cannot be met, or [assembly.ErrNotConverged].
func Modes[F mesh.Float](ctx context.Context, m *mesh.Mesh[F], s Setup[F], e Eigenproblem[F]) (*Spectrum[F], error) {
	return compiled.Like(Modes[F], compiledModes)(ctx, m, s, e)
}

func findModes[F mesh.Float](ctx context.Context, m *mesh.Mesh[F], s Setup[F], e Eigenproblem[F]) (*Spectrum[F], error) {
	if err := e.check(s); err != nil {
		return nil, err
	}
	s, p, err := newPlan(ctx, m, s)
	if err != nil {
		return nil, err
	}
	if s.Space == Lumped {
		return lumpedModes(ctx, e, m, s, p)
	}
	if err := p.CheckSize(m); err != nil {
		return nil, err
	}
	if err := s.Limits.internal().CheckModes(e.Count, int(p.Triangles(m)/2)*p.Degree*p.Degree); err != nil {
		return nil, err
	}
	meshes, err := p.Refine(ctx, m)
	if err != nil {
		return nil, err
	}
	b := meshes.Mesh
	if s.Space == Corrected { // the only space that is slow to build
		if err := e.checkCount(len(b.Coarse().Vertices()), len(b.Fine().Vertices()), s.Limits); err != nil {
			return nil, err
		}
	}
	s.CorrectedMass, s.stepping.Lumps = true, false
	d, err := discretize(ctx, s, b, len(meshes.Corners) > 0)
	if err != nil {
		return nil, err
	}
	modes, err := modesIn(ctx, e, d.Solution, d.Fixed, s.Limits, func() (stiffness, mass *assembly.Matrix[F], err error) {
		if stiffness, err = d.Stiffness(ctx); err == nil {
			mass, _, err = d.MassAndDamping(ctx)
		}
		return stiffness, mass, err
	})
	if err != nil {
		return nil, err
	}
	return &Spectrum[F]{modes, append(meshes.Warnings, d.Warnings...)}, nil
}

// modesIn returns the modes in a space with some unknowns fixed. It assembles the matrices only
// if the modes are within the limits.
func modesIn[F mesh.Float](ctx context.Context, e Eigenproblem[F], space assembly.Space[F], fixed []int32, limits Limits, assemble func() (stiffness, mass *assembly.Matrix[F], err error)) ([]Mode[F], error) {
	dim := space.Coarse().Dim()
	free := csr.Complement(dim, fixed)
	if err := e.checkCount(len(free), space.Fine().Dim(), limits); err != nil {
		return nil, err
	}
	stiffness, mass, err := assemble()
	if err != nil {
		return nil, err
	}
	values, vectors, err := solveModes(ctx, e, space, stiffness, mass, free)
	if err != nil {
		return nil, err
	}
	modes, x := make([]Mode[F], len(values)), make([]F, dim)
	for k, vector := range vectors {
		for j, i := range free {
			x[i] = vector[j]
		}
		if e.Potential == nil {
			values[k] = max(values[k], 0) // a zero may have been rounded down
		}
		modes[k] = Mode[F]{values[k], assembly.NewFunction(space, x)}
	}
	return modes, nil
}

func (e Eigenproblem[F]) check(s Setup[F]) error {
	if e.Count < 1 {
		return invalid("Count is %d; it must be 1 or more", e.Count)
	}
	if e.Near != nil && !num.Finite(*e.Near) {
		return invalid("Near is %v", *e.Near)
	}
	for key, kind := range s.boundary() {
		if kind == medium.Absorbing || kind == medium.Open {
			return invalid("boundary %q is %v, and modes need one that keeps energy; make it neumann or dirichlet", key, BoundaryKind(kind))
		}
	}
	if len(s.Damping) > 0 || s.Integrator != nil || s.CorrectedLoad || s.Duration != 0 {
		return invalid("modes have no Damping, Integrator, CorrectedLoad or Duration")
	}
	return nil
}

// checkCount verifies that the unknowns have so many modes, and that their values at
// the nodes are within the limits.
func (e Eigenproblem[F]) checkCount(unknowns, nodes int, limits Limits) error {
	if e.Count > unknowns {
		return invalid("%d modes are asked of %d unknowns; choose a smaller size", e.Count, unknowns)
	}
	return limits.internal().CheckModes(e.Count, nodes)
}

func solveModes[F mesh.Float](ctx context.Context, e Eigenproblem[F], space assembly.Space[F], stiffness, mass *assembly.Matrix[F], free []int32) ([]float64, [][]F, error) {
	if e.Potential != nil {
		potential, err := assembly.Mass(ctx, space, func(_ int32, p mesh.Point[F]) F { return e.Potential(p) })
		if err != nil {
			return nil, nil, fmt.Errorf("potential: %w", err)
		}
		stiffness = stiffness.Add(1, potential)
	}
	settings := eigen.Settings{Count: e.Count, Lowest: e.Near == nil}
	if e.Near != nil {
		settings.Shift = *e.Near
	}
	values, vectors, err := eigen.Nearest(ctx, raw(stiffness).Submatrix(free, free), raw(mass).Submatrix(free, free), settings)
	return values, vectors, front.MarkEigen(ctx, err)
}
