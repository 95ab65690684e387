package wave

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/swell/swell/internal/num"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/nvb"
	"github.com/swell/swell/timestep"
)

// nodesPerWavelength is what Setup.Frequency asks for.
const nodesPerWavelength = 15

// A plan is a setup that has been checked against the mesh as the user gave it.
type plan[F mesh.Float] struct {
	Setup[F]
	splits   int       // from the mesh to the coarse mesh
	crossing crossings // of the mesh
}

func newPlan[F mesh.Float](m *mesh.Mesh[F], s Setup[F]) (p plan[F], err error) {
	if p.Setup, err = s.check(); err != nil {
		return p, err
	}
	if _, err := findSides(m, s.Boundary); err != nil {
		return p, err
	}
	md, err := newMedium(m, s)
	if err != nil {
		return p, err
	}
	if p.crossing, err = md.survey(m); err != nil {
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
	if s.Size > 0 {
		p.splits, err = nvb.SplitsToSize(m, s.Size)
	}
	for float64(p.Degree) < math.Ldexp(p.crossing.longest, -p.splits)*s.Frequency*nodesPerWavelength {
		p.splits++
	}
	return p, err
}

// checkSize refuses a fine mesh that the uniform splits alone take past the limit.
func (p plan[F]) checkSize(m *mesh.Mesh[F]) error {
	return p.Limits.refinement(p.Degree).Check(float64(len(m.Triangles())) * math.Pow(4, float64(p.splits)+float64(p.Subdivisions)))
}

// longestStep returns a step that the default one does not exceed.
func (p plan[F]) longestStep() float64 {
	switch p.Integrator.(type) {
	case timestep.Blended[F], timestep.Lumped[F], timestep.Leapfrog[F]:
		return math.Ldexp(p.crossing.mean, -p.splits) / float64(p.Degree)
	case timestep.CrankNicolson[F]:
		return math.Ldexp(p.crossing.accurateStep(p.Degree), -p.splits)
	}
	return math.Inf(1)
}

// refine makes the coarse and the fine mesh.
func (p plan[F]) refine(ctx context.Context, m *mesh.Mesh[F], info *Info[F]) (*mesh.Biscale[F], error) {
	if err := p.checkSize(m); err != nil {
		return nil, err
	}
	limits := p.Limits.refinement(p.Degree)
	split, err := nvb.Split(ctx, m, p.splits, limits)
	if err != nil {
		return nil, err
	}
	b, err := nvb.Split(ctx, split.Fine(), p.Subdivisions, limits)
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
