package wave

import (
	"context"
	"fmt"
	"math"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/internal/front"
	"github.com/swell/swell/wave/internal/medium"
	"github.com/swell/swell/wave/internal/plan"
)

// lumpedModes is [Modes] in the Lumped space. Without a Frequency, it guesses that of the highest
// mode by Weyl's law, and starts again if the guess proves too low.
func (e Eigenproblem[F]) lumpedModes(ctx context.Context, m *mesh.Mesh[F], s Setup[F], p plan.Plan[F]) (*Spectrum[F], error) {
	if s.Tolerance == 0 {
		return e.solveLumped(ctx, m, s, p, 0)
	}
	guesses, highest := s.Frequency == 0, s.Frequency
	if guesses && e.Potential != nil {
		return nil, invalid("with a Potential, Tolerance needs a Frequency whose wavelength is the shortest in the modes")
	}
	if guesses {
		highest = 1.3 * math.Sqrt(float64(e.Count+2)/(math.Pi*p.Crossings.Area))
		if e.Near != nil {
			highest = math.Hypot(highest, math.Sqrt(max(*e.Near, 0))/(2*math.Pi))
		}
	}
	for {
		spectrum, err := e.solveLumped(ctx, m, s, p, highest)
		if err != nil || e.Potential != nil {
			return spectrum, err
		}
		switch found := math.Sqrt(spectrum.Modes[e.Count-1].Eigenvalue) / (2 * math.Pi); {
		case found <= highest:
			return spectrum, nil
		case guesses:
			highest = 1.1 * found
		default:
			spectrum.Warnings = append(spectrum.Warnings, fmt.Sprintf(
				"the modes reach the frequency %.4g and the mesh was made for %g, so they may miss the tolerance; raise Frequency, or leave it out", found, highest))
			return spectrum, nil
		}
	}
}

// solveLumped finds the modes on the mesh for frequencies up to the highest, or for the size.
func (e Eigenproblem[F]) solveLumped(ctx context.Context, m *mesh.Mesh[F], s Setup[F], p plan.Plan[F], highest float64) (*Spectrum[F], error) {
	if highest > 0 {
		// The errors of a Ricker pulse are those of a single frequency that is about a third higher than
		// its peak. The error of the phase over one radian is the relative one of the frequency.
		s.Frequency, s.Duration = highest/1.3, 1/(2*math.Pi*highest)
	}
	layout, err := front.LayOut(ctx, m, p, s.goal())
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
	modes, err := e.modesIn(ctx, space, space.EdgeNodes(sides[medium.Dirichlet]), s.Limits, func() (stiffness, mass *assembly.Matrix[F], err error) {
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
