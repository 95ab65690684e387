package wave

import (
	"context"

	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/internal/discrete"
	"github.com/swell/swell/wave/internal/medium"
	"github.com/swell/swell/wave/internal/plan"
)

// This file translates a setup into the settings of the internal packages.

// newPlan checks s against m. It returns s with its defaults filled in, and the
// plan for its meshes.
func newPlan[F mesh.Float](ctx context.Context, m *mesh.Mesh[F], s Setup[F]) (Setup[F], plan.Plan[F], error) {
	s, err := s.check()
	if err != nil {
		return s, plan.Plan[F]{}, err
	}
	if s.stepping, err = trySolvers(ctx, s); err != nil {
		return s, plan.Plan[F]{}, err
	}
	settings := plan.Settings[F]{
		Material: materialOf(s), Boundary: s.boundary(),
		Size: s.Size, Frequency: s.Frequency, Degree: s.Degree, Subdivisions: s.Subdivisions,
		Graded: s.Space != Coarse, Radius: s.Radius, Limits: s.Limits.internal().Refinement(max(s.Degree, 1)),
	}
	for _, c := range s.Corners {
		settings.Corners = append(settings.Corners, plan.Corner[F](c))
	}
	p, err := plan.New(ctx, m, settings)
	if err != nil {
		return s, p, err
	}
	return s, p, discrete.CheckBasisFile(s.BasisFile)
}

// discretize builds the spaces of a checked setup on b, which the setup has graded
// or which is the caller's own.
func discretize[F mesh.Float](ctx context.Context, s Setup[F], b *mesh.Biscale[F], graded bool) (*discrete.Spaces[F], error) {
	kinds := [...]discrete.Kind{Corrected: discrete.Corrected, Coarse: discrete.Coarse, Fine: discrete.Fine}
	return discrete.New(ctx, b, discrete.Settings[F]{
		Material: materialOf(s), Boundary: s.boundary(), Kind: kinds[s.Space], Degree: s.Degree,
		Oversampling: s.Oversampling, Corrector: s.Corrector, BasisFile: s.BasisFile, Progress: s.Progress,
		CorrectedMass: s.CorrectedMass, CorrectedLoad: s.CorrectedLoad, Lumped: s.stepping.Lumps,
		WideRefinement: !graded || s.Subdivisions > 0 || s.Radius != 0,
	})
}

func materialOf[F mesh.Float](s Setup[F]) medium.Material[F] {
	return medium.Material[F]{Sound: s.Physics == Sound, Density: medium.PropertyOf(s.Density), Speed: medium.PropertyOf(s.Speed), Damping: medium.PropertyOf(s.Damping), Impedance: s.impedances()}
}

func (s Setup[F]) boundary() medium.Boundary { return medium.BoundaryOf(s.Boundary, s.Impedance) }

func (s Setup[F]) impedances() map[string]float64 {
	return medium.ImpedancesOf(s.Boundary, s.Impedance)
}
