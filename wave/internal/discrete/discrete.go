// Package discrete builds the finite element spaces of a setup and assembles its matrices.
package discrete

import (
	"context"
	"slices"
	"sync"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/corrector"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/internal/medium"
)

// A Kind is a choice of finite element space.
type Kind int

// The kinds of space.
const (
	Corrected Kind = iota // an unknown for each coarse vertex, corrected on the fine mesh
	Coarse                // Lagrange elements on the coarse mesh
	Fine                  // Lagrange elements on the fine mesh
)

// Settings choose the spaces. They mean what they do in wave.Setup, and have been checked.
type Settings[F mesh.Float] struct {
	Material medium.Material[F]
	Boundary medium.Boundary
	Kind     Kind
	Degree   int

	Oversampling                 *int
	Corrector                    corrector.Corrector[F]
	BasisFile                    string
	Progress                     func(done, total int)
	CorrectedMass, CorrectedLoad bool

	// WideRefinement tells that the fine mesh may be refined more than a few
	// triangles away from the corners.
	WideRefinement bool
	// Lumped tells that the integrator takes the row sums of mass and damping.
	Lumped bool
}

// Spaces holds the space in which each term of the equation is tested. All have the
// same unknowns, and nothing that uses them depends on their kind.
type Spaces[F mesh.Float] struct {
	Settings[F]
	// Solution is the space of the solution and of the stiffness matrix.
	Solution assembly.Space[F]
	// Force gives the space that tests a force per area.
	Force ForceSpace[F]
	// Correction is nil unless Solution is a corrected space on a refined mesh.
	Correction *Correction[F]
	// Warnings tell why the basis may give wrong answers.
	Warnings []string
	// Fixed lists the unknowns on Dirichlet sides, ascending.
	Fixed []int32

	hats                    func() assembly.Space[F] // the coarse hats on the fine mesh
	massSpace, dampingSpace assembly.Space[F]        // both are integrated on the same mesh
	medium                  *medium.Medium[F]        // on the mesh of Solution.Fine()
}

// New builds the spaces on b.
func New[F mesh.Float](ctx context.Context, b *mesh.Biscale[F], s Settings[F]) (d *Spaces[F], err error) {
	d = &Spaces[F]{Settings: s}

	integrationMesh := b.Fine()
	if s.Kind == Coarse && s.Degree > 1 {
		integrationMesh = b.Coarse()
	}
	if d.medium, err = medium.New(integrationMesh, s.Material); err != nil {
		return nil, err
	}
	kappa, err := d.stiffnessMeans(ctx, integrationMesh)
	if err != nil {
		return nil, err
	}
	switch {
	case s.Kind == Corrected:
		err = d.correct(ctx, b, kappa)
	case s.Kind == Coarse && integrationMesh != b.Coarse():
		d.Solution = corrector.Uncorrected(b)
	default:
		d.Solution, err = assembly.NewLagrange(integrationMesh, s.Degree)
	}
	if err != nil {
		return nil, err
	}
	d.hats = sync.OnceValue(func() assembly.Space[F] { return corrector.Uncorrected(b) })
	d.massSpace = d.Solution.Coarse()
	if varies := d.medium.Mass() != nil || d.medium.Damping() != nil; s.CorrectedMass {
		d.massSpace = d.Solution
	} else if varies && d.Solution.Basis() != nil {
		d.massSpace = d.hats()
	}
	d.dampingSpace = d.massSpace
	if damps := len(s.Material.Damping) > 0 || s.Boundary.Has(medium.Absorbing); damps && s.CorrectedMass && s.Lumped {
		d.dampingSpace = d.hats() // the tails of corrected functions give row sums of either sign
	}
	d.Force = newForceSpace(d.Solution, d.hats, d.Correction != nil && !s.CorrectedLoad)
	edges, err := medium.FindSides(d.Solution.Coarse().Mesh(), s.Boundary)
	d.Fixed = d.Solution.Coarse().EdgeNodes(edges[medium.Dirichlet])
	return d, err
}

// A ForceSpace returns the space that tests a force per area. Where that is the space
// of the coarse hats, it is integrated on the fine mesh unless the coarse one is asked for.
type ForceSpace[F mesh.Float] func(onCoarseMesh bool) assembly.Space[F]

// OwnForceSpace returns the ForceSpace that always gives the space of the solution.
func OwnForceSpace[F mesh.Float](solution assembly.Space[F]) ForceSpace[F] {
	return newForceSpace(solution, nil, false)
}

func newForceSpace[F mesh.Float](solution assembly.Space[F], hats func() assembly.Space[F], augmented bool) ForceSpace[F] {
	return func(onCoarseMesh bool) assembly.Space[F] {
		switch {
		case !augmented:
			return solution
		case onCoarseMesh:
			return solution.Coarse()
		}
		return hats()
	}
}

// stiffnessMeans returns κ on each triangle, or nil for 1, having checked the
// whole medium.
func (d *Spaces[F]) stiffnessMeans(ctx context.Context, m *mesh.Mesh[F]) ([]F, error) {
	if d.medium.Damping() != nil {
		if _, err := assembly.Means(ctx, m, d.medium.Damping()); err != nil {
			return nil, d.medium.Explain(err)
		}
	}
	if d.medium.Stiffness() == nil {
		return nil, nil
	}
	kappa, err := assembly.Means(ctx, m, d.medium.Stiffness())
	if err != nil {
		return nil, d.medium.Explain(err)
	}
	return kappa, d.medium.CheckStiffness(float64(slices.Min(kappa)), float64(slices.Max(kappa)))
}
