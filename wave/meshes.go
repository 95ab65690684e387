package wave

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/nvb"
	"github.com/swell/swell/timestep"
)

// nodesPerWavelength is what Setup.Frequency asks for.
const nodesPerWavelength = 15

// A plan is a setup that has been checked against the mesh as the user gave it.
type plan[F mesh.Float] struct {
	Setup[F]
	splits   int       // from the mesh to the coarse mesh, at least
	crossing crossings // of the mesh
	hasFree  bool      // the coarse mesh is sure to have a vertex off the Dirichlet sides
}

func newPlan[F mesh.Float](ctx context.Context, m *mesh.Mesh[F], s Setup[F]) (p plan[F], err error) {
	if p.Setup, err = s.check(); err != nil {
		return p, err
	}
	edges, err := findSides(m, s.Boundary)
	if err != nil {
		return p, err
	}
	if p.crossing, err = survey(ctx, m, s); err != nil {
		return p, err
	}
	for k, c := range s.Corners {
		if c.Exponent != 0 && !num.Positive(c.Exponent) {
			return p, invalid("corner %d has exponent %v; it must be positive", k, c.Exponent)
		}
		if _, _, err := m.Locate(c.At); err != nil {
			return p, fmt.Errorf("corner %d: %w", k, err)
		}
	}
	if p.splits = p.splitsToResolve(p.crossing); s.Size > 0 {
		if p.splits, err = nvb.SplitsToSize(m, s.Size); err != nil {
			return p, err
		}
	}
	p.hasFree = p.splits >= 2 || len(m.Vertices()) > 2*len(edges[Dirichlet])
	return p, checkBasisFile(s.BasisFile)
}

// splitsToResolve returns how often Frequency asks to split a mesh with crossings c.
func (p plan[F]) splitsToResolve(c crossings) (splits int) {
	const hopeless = 500 // past any limit, and 4^hopeless is finite
	for splits < hopeless && float64(p.Degree) < math.Ldexp(c.longest, -splits)*p.Frequency*nodesPerWavelength {
		splits++
	}
	return splits
}

// checkSize refuses a fine mesh that the uniform splits alone take past the limit.
func (p plan[F]) checkSize(m *mesh.Mesh[F]) error {
	return p.Limits.refinement(p.Degree).Check(p.triangles(m))
}

// triangles counts those of the fine mesh before it is graded.
func (p plan[F]) triangles(m *mesh.Mesh[F]) float64 {
	return float64(len(m.Triangles())) * math.Pow(4, float64(p.splits)+float64(p.Subdivisions))
}

// checkSteps refuses a problem that the model is sure to refuse, from a step that
// neither its default one nor the stable one of an explicit scheme exceeds.
func (p plan[F]) checkSteps(problem Problem[F]) error {
	slack := 2.0
	if p.Subdivisions > 0 {
		slack = 1000 // a medium that varies within triangles may be far slower than its samples
	}
	longest, explicit := math.Inf(1), p.lumps()
	switch p.Integrator.(type) {
	case timestep.Leapfrog[F], *timestep.Leapfrog[F]:
		explicit = true
	case timestep.CrankNicolson[F], *timestep.CrankNicolson[F]:
		longest = slack * math.Ldexp(p.crossing.accurateStep(p.Degree), -p.splits)
	}
	if explicit {
		longest = slack * math.Ldexp(p.crossing.mean, -p.splits) / float64(p.Degree)
	}
	steps := cmp.Or(float64(problem.Steps), problem.End/longest)
	if problem.Steps > 0 && explicit && p.hasFree && problem.End/steps > longest {
		return fmt.Errorf("%w: %d steps are %.4g long, and the stable step is below %.2g; leave Steps at zero or use Crank–Nicolson",
			timestep.ErrUnstable, problem.Steps, problem.End/steps, longest)
	}
	return p.Limits.checkRun(steps, problem.series())
}

// coarseMesh splits m. Frequency looks again after each round, as narrower triangles
// may find a slow spot that the wider ones missed.
func (p plan[F]) coarseMesh(ctx context.Context, m *mesh.Mesh[F]) (*mesh.Mesh[F], error) {
	m, err := separate(m)
	for ; err == nil; p.splits = p.splitsToResolve(p.crossing) {
		if err := p.checkSize(m); err != nil || p.splits == 0 {
			return m, err
		}
		split, splitErr := nvb.Split(ctx, m, p.splits, p.Limits.refinement(p.Degree))
		if splitErr != nil {
			return nil, splitErr
		}
		if m = split.Fine(); p.Frequency == 0 || len(p.Speed) == 0 {
			return m, nil
		}
		p.crossing, err = survey(ctx, m, p.Setup)
	}
	return nil, err
}

// refine makes the coarse and the fine mesh.
func (p plan[F]) refine(ctx context.Context, m *mesh.Mesh[F], info *Info[F]) (*mesh.Biscale[F], error) {
	info.Warnings = append(forgotten(m, "density", p.Density), forgotten(m, "speed", p.Speed)...)
	coarse, err := p.coarseMesh(ctx, m)
	if err != nil {
		return nil, err
	}
	limits := p.Limits.refinement(p.Degree)
	b, err := nvb.Split(ctx, coarse, p.Subdivisions, limits)
	if err != nil || p.Space == Coarse {
		return b, err
	}
	if info.Corners, err = p.corners(b.Fine()); err != nil || len(info.Corners) == 0 {
		return b, err
	}
	graded, err := nvb.Grade(ctx, b.Fine(), info.Corners, nvb.Grading{Radius: p.Radius, Degree: p.Degree, Limits: limits})
	if err != nil {
		return nil, err
	}
	if graded.Truncated && num.Single[F]() {
		info.Warnings = append(info.Warnings,
			"the grading stopped at the resolution of float32 coordinates; move the mesh toward the origin or use float64")
	} else if graded.Truncated && p.Degree == 1 {
		info.Warnings = append(info.Warnings, "the grading stopped at the resolution of the coordinates; move the mesh toward the origin")
	}
	return b.Then(graded.Mesh), nil
}

// FindCorners returns the vertices of m toward which [NewModel] would grade: those
// that are singular for the setup's boundary and degree, and its own Corners.
func FindCorners[F mesh.Float](m *mesh.Mesh[F], s Setup[F]) ([]nvb.Corner, error) {
	p, err := newPlan(context.Background(), m, s)
	if err != nil {
		return nil, err
	}
	return p.corners(m)
}

// corners returns the corners that m has and those that the setup adds.
func (p plan[F]) corners(m *mesh.Mesh[F]) ([]nvb.Corner, error) {
	s, err := findSides(m, p.Boundary)
	if err != nil {
		return nil, err
	}
	corners, err := nvb.FindCorners(m, s[Dirichlet], p.Degree)
	if err != nil {
		return nil, err
	}
	for _, c := range p.Corners {
		t, _, err := m.Locate(c.At)
		if err != nil {
			return nil, err
		}
		nearest := slices.MinFunc(m.Triangles()[t][:], func(a, b int32) int {
			return cmp.Compare(c.At.Distance(m.Vertices()[a]), c.At.Distance(m.Vertices()[b]))
		})
		corners = append(corners, nvb.Corner{Vertex: nearest, Exponent: cmp.Or(c.Exponent, 0.5)})
	}
	return corners, nil
}
