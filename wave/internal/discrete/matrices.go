package discrete

import (
	"context"
	"slices"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/wave/internal/medium"
)

// Stiffness returns the stiffness matrix.
func (d *Spaces[F]) Stiffness(ctx context.Context) (*assembly.Matrix[F], error) {
	a, err := assembly.Stiffness(ctx, d.Solution, d.medium.Stiffness())
	return a, d.medium.Explain(err)
}

// MassAndDamping returns the mass matrix, and the damping matrix or nil.
func (d *Spaces[F]) MassAndDamping(ctx context.Context) (mass, damping *assembly.Matrix[F], err error) {
	m, md := d.massSpace.Fine().Mesh(), d.medium
	if m != d.Solution.Fine().Mesh() {
		if md, err = medium.New(m, d.Material); err != nil {
			return nil, nil, err
		}
	}
	if mass, err = assembly.Mass(ctx, d.massSpace, md.Mass()); err != nil {
		return nil, nil, md.Explain(err)
	}
	if d.CorrectedMass && d.Lumped && md.Mass() != nil {
		if mass, err = d.lumpable(ctx, mass); err != nil {
			return nil, nil, err
		}
	}
	if md.Damping() != nil {
		if damping, err = assembly.Mass(ctx, d.dampingSpace, md.Damping()); err != nil {
			return nil, nil, md.Explain(err)
		}
	}
	edges, err := medium.FindSides(m, d.Boundary)
	if err != nil || len(edges[medium.Absorbing]) == 0 {
		return mass, damping, err
	}
	absorption, err := assembly.Bilinear(ctx, d.dampingSpace, assembly.Region{Edges: edges[medium.Absorbing]},
		func(u, v assembly.Value[F], at assembly.Site[F]) F {
			return u.U * v.U * md.Absorption(at.Edge, at.Triangle, at.Point)
		})
	if err != nil {
		return nil, nil, md.Explain(err)
	}
	if damping != nil {
		absorption = absorption.Add(1, damping)
	}
	return mass, absorption, nil
}

// lumpable returns the corrected mass matrix if its row sums are fit to step with, and
// otherwise that of the coarse hats. The faint tail that a basis function of a light
// material has in a heavy one can outweigh all the rest of it, with either sign.
func (d *Spaces[F]) lumpable(ctx context.Context, corrected *assembly.Matrix[F]) (*assembly.Matrix[F], error) {
	plain, err := assembly.Mass(ctx, d.hats(), d.medium.Mass())
	if err != nil {
		return nil, err
	}
	sums := corrected.RowSums()
	for i, want := range plain.RowSums() {
		if _, fixed := slices.BinarySearch(d.Fixed, int32(i)); !fixed && (sums[i] < want/4 || sums[i] > 4*want) {
			return plain, nil
		}
	}
	return corrected, nil
}
