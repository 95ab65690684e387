package csym

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/simd"
)

const (
	// Backward errors ‖b − Ax‖/(‖A‖‖x‖ + ‖b‖) cannot be counted on to fall below
	// roundoff, and are never left above acceptable.
	roundoff   = 0x1p-52
	acceptable = 1e-12
	// maxSteps bounds the steps of an iteration, each of which must halve its error.
	maxSteps = 30
)

// An inverse overwrites x with an approximation to A⁻¹x.
type inverse func(x vector, work *[]float64)

// A workspace holds the vectors of one solve.
type workspace struct {
	b, x, r vector
	work    []float64
}

func (s *Solver) workspace() *workspace {
	w, _ := s.workspaces.Get().(*workspace)
	if w == nil {
		w = new(workspace)
	}
	n := 2 * len(s.matrix.scale)
	w.b, w.x, w.r = num.Resize(w.b, n), num.Resize(w.x, n), num.Resize(w.r, n)
	return w
}

// refine solves A x = b by iterative refinement, until the backward error meets
// the target or stalls. It leaves the residual in r, and reports whether that is
// acceptable.
func (a *matrix) refine(apply inverse, w *workspace, target float64) bool {
	clear(w.x)
	copy(w.r, w.b)
	load, backward := w.b.norm(), math.Inf(1)
	for range maxSteps {
		apply(w.r, &w.work)
		simd.Axpy(w.x, 1, w.r)
		copy(w.r, w.b)
		a.subtractProduct(w.r, w.x)
		previous := backward
		backward = w.r.norm() / (a.norm*w.x.norm() + load)
		if backward <= target || !(backward < previous/2) {
			break
		}
	}
	return backward <= acceptable
}

// probe estimates the condition by two steps of inverse iteration, and reports
// whether refinement converged in the second. The estimate is ‖A‖‖z‖/‖Az‖ with a
// true product, so a poor factor cannot make a regular matrix seem singular.
func (s *Solver) probe(apply inverse) (accurate bool) {
	a, w := &s.matrix, s.workspace()
	defer s.workspaces.Put(w)
	if len(w.b) == 0 {
		s.condition = 1
		return true
	}
	random := rand.New(rand.NewPCG(1, 2))
	for i := range w.b {
		w.b[i] = random.Float64() - 0.5
	}
	apply(w.b, &w.work)
	// The adjoint of a symmetric matrix is its conjugate.
	size := w.b.norm()
	simd.Scale(w.b.re(), 1/size, w.b.re())
	simd.Scale(w.b.im(), -1/size, w.b.im())
	accurate = a.refine(apply, w, acceptable)
	simd.Axpy(w.r, -1, w.b) // leaves −Ax

	// If A is singular, then z ← z − F⁻¹Az tends to a null vector for any F near A.
	const suspicious = 1e9
	s.condition = 0
	for range maxSteps {
		previous, estimate := s.condition, a.norm*w.x.norm()/w.r.norm()
		if estimate > previous {
			s.condition, s.mode = estimate, slices.Clone(w.x)
		}
		if !(estimate > 2*previous) || estimate > MaxCondition || accurate && estimate < suspicious {
			break
		}
		apply(w.r, &w.work)
		simd.Axpy(w.x, 1, w.r)
		clear(w.r)
		a.subtractProduct(w.r, w.x)
	}
	return accurate
}
