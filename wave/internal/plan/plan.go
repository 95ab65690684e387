// Package plan turns the mesh that a user gives into the two that a model needs: the
// coarse mesh, which resolves the waves, and the fine mesh, which also resolves the corners.
package plan

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/nvb"
	"github.com/swell/swell/wave/internal/fault"
	"github.com/swell/swell/wave/internal/medium"
)

// nodesPerWavelength is what Setup.Frequency asks for without a Tolerance.
const nodesPerWavelength = 15

// Settings say how to refine a mesh. They mean what they do in wave.Setup, and
// have been checked as far as that needs no mesh.
type Settings[F mesh.Float] struct {
	Material medium.Material[F]
	Boundary medium.Boundary

	Size, Frequency float64
	Degree          int
	Subdivisions    int

	// Graded asks to grade the fine mesh toward the singular corners and Corners.
	Graded  bool
	Corners []Corner[F]
	Radius  float64

	Limits nvb.Limits
}

// A Plan holds settings that have been checked against the mesh as the user gave it.
type Plan[F mesh.Float] struct {
	Settings[F]
	// Splits is the least number of times that the mesh is split to give the coarse mesh.
	Splits int
	// Crossings are those of the mesh as it was given.
	Crossings medium.Crossings
	// HasFreeVertex is set if the coarse mesh is sure to have a vertex off the Dirichlet sides.
	HasFreeVertex bool
}

// New checks the settings against m, without refining it.
func New[F mesh.Float](ctx context.Context, m *mesh.Mesh[F], s Settings[F]) (p Plan[F], err error) {
	p.Settings = s
	p.Corners = slices.Clone(s.Corners)
	edges, err := medium.FindSides(m, s.Boundary)
	if err != nil {
		return p, err
	}
	if p.Crossings, err = medium.Survey(ctx, m, s.Material); err != nil {
		return p, err
	}
	for k, c := range s.Corners {
		if c.Exponent != 0 && !num.Positive(c.Exponent) {
			return p, fault.Invalid("corner %d has exponent %v; it must be positive", k, c.Exponent)
		}
		if p.Corners[k].At, err = Place(m, m, c.At); err != nil {
			return p, fmt.Errorf("corner %d: %w", k, err)
		}
	}
	if p.Splits = p.splitsToResolve(p.Crossings); s.Size > 0 {
		if p.Splits, err = nvb.SplitsToSize(m, s.Size); err != nil {
			return p, err
		}
	}
	p.HasFreeVertex = p.Splits >= 2 || len(m.Vertices()) > 2*len(edges[medium.Dirichlet])
	return p, nil
}

// splitsToResolve returns how often Frequency asks to split a mesh with crossings c.
func (p Plan[F]) splitsToResolve(c medium.Crossings) (splits int) {
	const hopeless = 500 // past any limit, and 4^hopeless is finite
	for splits < hopeless && float64(p.Degree) < math.Ldexp(c.Longest, -splits)*p.Frequency*nodesPerWavelength {
		splits++
	}
	return splits
}

// CheckSize refuses a fine mesh that the uniform splits alone take past the limit.
func (p Plan[F]) CheckSize(m *mesh.Mesh[F]) error {
	return p.Limits.Check(p.Triangles(m))
}

// Triangles counts the triangles of the fine mesh before it is graded.
func (p Plan[F]) Triangles(m *mesh.Mesh[F]) float64 {
	return float64(len(m.Triangles())) * math.Pow(4, float64(p.Splits)+float64(p.Subdivisions))
}

// coarseMesh splits m. Frequency looks again after each round, as narrower triangles
// may find a slow spot that the wider ones missed.
func (p Plan[F]) coarseMesh(ctx context.Context, m *mesh.Mesh[F]) (*mesh.Mesh[F], error) {
	m, err := Separate(m)
	for ; err == nil; p.Splits = p.splitsToResolve(p.Crossings) {
		if err := p.CheckSize(m); err != nil || p.Splits == 0 {
			return m, err
		}
		split, splitErr := nvb.Split(ctx, m, p.Splits, p.Limits)
		if splitErr != nil {
			return nil, splitErr
		}
		if m = split.Fine(); p.Frequency == 0 || len(p.Material.Speed) == 0 {
			return m, nil
		}
		p.Crossings, err = medium.Survey(ctx, m, p.Material)
	}
	return nil, err
}

// Meshes are the outcome of a plan.
type Meshes[F mesh.Float] struct {
	Mesh *mesh.Biscale[F]
	// Corners are the vertices of the fine mesh toward which it is graded.
	Corners []nvb.Corner
	// Warnings tell of likely mistakes in the input, and of accuracy that the meshes cannot give.
	Warnings []string
}

// Mistakes returns the warnings of likely mistakes in the input.
func (p Plan[F]) Mistakes(m *mesh.Mesh[F]) []string {
	return slices.Concat(
		medium.Forgotten(m, "density", p.Material.Density), medium.Forgotten(m, "speed", p.Material.Speed), UnjoinedSurfaces(m), m.Warnings())
}

// Refine makes the coarse and the fine mesh.
func (p Plan[F]) Refine(ctx context.Context, m *mesh.Mesh[F]) (out Meshes[F], err error) {
	out.Warnings = p.Mistakes(m)
	coarse, err := p.coarseMesh(ctx, m)
	if err != nil {
		return out, err
	}
	out.Mesh, err = nvb.Split(ctx, coarse, p.Subdivisions, p.Limits)
	if err != nil || !p.Graded {
		return out, err
	}
	if out.Corners, err = p.FindCorners(out.Mesh.Fine()); err != nil || len(out.Corners) == 0 {
		return out, err
	}
	graded, err := nvb.Grade(ctx, out.Mesh.Fine(), out.Corners, nvb.Grading{Radius: p.Radius, Degree: p.Degree, Limits: p.Limits})
	if err != nil {
		return out, err
	}
	if graded.Truncated && num.Single[F]() {
		out.Warnings = append(out.Warnings,
			"the grading stopped at the resolution of float32 coordinates; move the mesh toward the origin or use float64")
	} else if graded.Truncated && p.Degree == 1 {
		out.Warnings = append(out.Warnings, "the grading stopped at the resolution of the coordinates; move the mesh toward the origin")
	}
	out.Mesh = out.Mesh.Then(graded.Mesh)
	return out, nil
}
