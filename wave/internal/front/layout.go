// Package front holds what package wave shares with those for other physics: the way from a setup
// to its mesh, the limits on the work, and the judgement of a run against its tolerance.
package front

import (
	"context"
	"math"
	"slices"

	"github.com/swell/swell/internal/base/compiled"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/fem/geometry"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/internal/plan"
	"github.com/swell/swell/wave/internal/sizing"
)

// A Goal holds the checked settings of a setup that decide its lumped elements.
type Goal struct {
	Tolerance, Frequency, Duration, Size float64
	Degree                               int
	Moments                              bool // as in elastic.Setup
	Points                               []mesh.Point[float64]
	Limits                               Limits
}

// LayOut makes the mesh that meets a goal.
func LayOut[F mesh.Float](ctx context.Context, m *mesh.Mesh[F], p plan.Plan[F], g Goal) (sizing.Layout[F], error) {
	return compiled.Like(LayOut[F], compiledLayOut)(ctx, m, p, g)
}

func layOut[F mesh.Float](ctx context.Context, m *mesh.Mesh[F], p plan.Plan[F], g Goal) (l sizing.Layout[F], err error) {
	request := sizing.Request[F]{
		Tolerance: g.Tolerance, Frequency: g.Frequency, Duration: g.Duration, Size: g.Size, Degree: g.Degree,
		Moments: g.Moments, Points: g.Points, Material: p.Material, Boundary: p.Boundary,
		CheckSize: func(degree int, triangles float64) error { return checkSize(p, g, degree, triangles) },
	}
	separated, err := plan.Separate(m)
	if err != nil {
		return l, err
	}
	if request.Corners, err = p.GivenCorners(separated); err != nil {
		return l, err
	}
	sized, err := sizing.New(ctx, separated, request)
	if err != nil {
		return l, err
	}
	l, err = sized.Refine(ctx)
	l.Warnings = slices.Concat(p.Mistakes(m), l.Warnings)
	return l, err
}

// checkSize refuses so many triangles of a degree if they pass the limit or the memory.
func checkSize[F mesh.Float](p plan.Plan[F], g Goal, degree int, triangles float64) error {
	// The bytes of a triangle are those of the mesh, and of the vectors and indices of its unknowns.
	unknowns, perUnknown := [...]float64{2: 3, 3: 6.5, 4: 11}[degree], 100.0
	if num.Single[F]() {
		perUnknown = 70
	}
	if p.Material.Elastic {
		unknowns *= 2
	}
	return g.Limits.CheckMesh(degree, triangles, triangles*(200+unknowns*perUnknown), g.Tolerance > 0)
}

// CheckRun refuses, without planning it, a run that the goal's model is sure to refuse. Zero steps
// mean the default, and series counts what is recorded at each step besides its time.
func CheckRun[F mesh.Float](m *mesh.Mesh[F], p plan.Plan[F], g Goal, end float64, steps, series int) error {
	if err := geometry.CheckFolds(m); err != nil {
		return err
	}
	degree, width, step := g.Degree, p.Crossings.Mean*g.Size/p.Crossings.MeanWidth, p.Crossings.Mean // as times
	if g.Tolerance > 0 {
		degree, width = sizing.Widest(g.Degree, g.Tolerance, g.Duration*g.Frequency)
		width /= g.Frequency
	}
	// The samples of a medium that varies may be slower than most of it.
	const slack = 2
	triangles := float64(len(m.Triangles()))
	if width > 0 {
		triangles, step = max(triangles, p.Crossings.Area/(math.Sqrt(3)/4*width*width)/slack), width
	}
	if err := checkSize(p, g, degree, triangles); err != nil {
		return err
	}
	return g.Limits.CheckRun(max(float64(steps), end/step), series)
}
