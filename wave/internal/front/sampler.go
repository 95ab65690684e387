package front

import (
	"context"
	"fmt"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/linalg/krylov"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/internal/integrate"
)

// A Sampler evaluates general data at fixed points and weighs the values, on a
// team of threads and without allocating.
type Sampler[F mesh.Float] struct {
	name    string
	data    func(mesh.Point[F], float64) F
	points  []mesh.Point[F]
	values  []F
	Weights *csr.Matrix[F]

	rule           *integrate.Rule[F] // of a load; nil for Dirichlet values
	peak, peakTime float64            // the largest sum of the squared values so far, and its time

	latest float64 // that sum at the latest time

	team               *parallel.Team
	evaluate, multiply func(part int)

	// The arguments of the team's current loop.
	ctx    context.Context
	time   float64
	matrix *csr.Matrix[F]
	y, x   []F
	keep   F
}

// pointsPerPart is some 50 µs of a typical function.
const pointsPerPart = 1024

func newSampler[F mesh.Float](name string, f func(mesh.Point[F], float64) F, points []mesh.Point[F], weights *csr.Matrix[F]) *Sampler[F] {
	parts := 1 + len(points)/pointsPerPart
	s := &Sampler[F]{name: name, data: f, points: points, values: make([]F, len(points)), Weights: weights, team: parallel.NewTeam(parts)}
	s.evaluate = func(part int) {
		if s.ctx.Err() != nil {
			return
		}
		for k := part * len(points) / parts; k < (part+1)*len(points)/parts; k++ {
			s.values[k] = f(points[k], s.time)
		}
	}
	s.multiply = func(part int) {
		for i := part * len(s.y) / parts; i < (part+1)*len(s.y)/parts; i++ {
			s.y[i] = s.keep*s.y[i] + s.matrix.RowDot(i, s.x)
		}
	}
	return s
}

// addTo adds the weighted values at time t to dst.
func (s *Sampler[F]) addTo(ctx context.Context, dst []F, t float64) error {
	s.ctx, s.time = ctx, t
	s.team.Run(s.evaluate)
	if s.latest = krylov.Dot(s.values, s.values); s.latest > s.peak {
		s.peak, s.peakTime = s.latest, t
	}
	s.addProduct(dst, s.Weights, s.values, 1)
	if num.FirstNonFinite(dst) < 0 {
		return ctx.Err()
	}
	if k := num.FirstNonFinite(s.values); k >= 0 {
		return fmt.Errorf("%s: %w: %v at %v and time %g", s.name, assembly.ErrNotFinite, s.values[k], s.points[k], t)
	}
	return ctx.Err()
}

// addProduct sets y = keep y + A x.
func (s *Sampler[F]) addProduct(y []F, a *csr.Matrix[F], x []F, keep F) {
	s.y, s.matrix, s.x, s.keep = y, a, x, keep
	s.team.Run(s.multiply)
}
