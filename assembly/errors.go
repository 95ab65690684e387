package assembly

import (
	"errors"
	"fmt"

	"github.com/swell/swell/internal/base/mark"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/mesh"
)

var (
	// ErrInvalid marks a degree that is not offered, a [Region] or a list of edges or
	// nodes that does not fit, or a matrix that is malformed or not finite.
	ErrInvalid = mark.Input("invalid")
	// ErrNotFinite marks a NaN or an infinity in the data or the solution of a problem.
	ErrNotFinite = mark.Input("not finite")
	// ErrSingular marks a linear system without a unique solution, here and in the
	// packages that build on this one.
	ErrSingular = errors.New("singular system")
	// ErrNotConverged marks an iteration that did not reach its tolerance, in the
	// packages that build on this one.
	ErrNotConverged = errors.New("tolerance not met")
)

// notFinite reports the value that what has at p in triangle t.
func notFinite[F mesh.Float](what string, value F, t int32, p mesh.Point[F]) error {
	return fmt.Errorf("%w: the %s is %v at %v in triangle %d", ErrNotFinite, what, value, p, t)
}

// checkOverflow reports sums of finite terms that left the range of F.
func checkOverflow[F mesh.Float](sums []F) error {
	if num.FirstNonFinite(sums) >= 0 {
		return fmt.Errorf("%w: an integral overflows %s; rescale the problem", ErrNotFinite, num.Name[F]())
	}
	return nil
}
