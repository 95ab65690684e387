package wave

import (
	"context"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/internal/front"
	"github.com/swell/swell/wave/internal/medium"
	"github.com/swell/swell/wave/internal/plan"
)

// lumpedModes is [Modes] in the Lumped space.
func lumpedModes[F mesh.Float](ctx context.Context, e Eigenproblem[F], m *mesh.Mesh[F], s Setup[F], p plan.Plan[F]) (spectrum *Spectrum[F], _ error) {
	if s.Tolerance > 0 && s.Frequency == 0 && e.Potential != nil {
		return nil, invalid("with a Potential, Tolerance needs a Frequency whose wavelength is the shortest in the modes")
	}
	warnings, err := front.ResolveModes(s.goal(), e.Count, e.Near, p.Crossings.Area, func(g front.Goal) (_ float64, err error) {
		if spectrum, err = solveLumpedModes(ctx, e, m, s, p, g); err != nil || e.Potential != nil {
			return 0, err
		}
		return spectrum.Modes[e.Count-1].Eigenvalue, nil
	})
	if err != nil {
		return nil, err
	}
	spectrum.Warnings = append(spectrum.Warnings, warnings...)
	return spectrum, nil
}

// solveLumpedModes finds the modes on the mesh of a goal.
func solveLumpedModes[F mesh.Float](ctx context.Context, e Eigenproblem[F], m *mesh.Mesh[F], s Setup[F], p plan.Plan[F], g front.Goal) (*Spectrum[F], error) {
	layout, err := front.LayOut(ctx, m, p, g)
	if err != nil {
		return nil, err
	}
	space, err := assembly.NewLumped(layout.Mesh, layout.Degree)
	if err != nil {
		return nil, err
	}
	md, err := medium.New(layout.Mesh, p.Material)
	if err != nil {
		return nil, err
	}
	sides, err := medium.FindSides(layout.Mesh, p.Boundary)
	if err != nil {
		return nil, err
	}
	modes, err := modesIn(ctx, e, space, space.EdgeNodes(sides[medium.Dirichlet]), s.Limits, func() (stiffness, mass *assembly.Matrix[F], err error) {
		if stiffness, err = assembly.Stiffness(ctx, space, md.Stiffness()); err == nil {
			mass, err = assembly.Mass(ctx, space, md.Mass())
		}
		return stiffness, mass, md.Explain(err)
	})
	if err != nil {
		return nil, err
	}
	return &Spectrum[F]{modes, layout.Warnings}, nil
}
