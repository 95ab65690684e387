package assembly

import (
	"errors"
	"fmt"

	"github.com/swell/swell/internal/num"
	"github.com/swell/swell/mesh"
)

var (
	// ErrDegree marks a polynomial degree that is not offered.
	ErrDegree = errors.New("invalid degree")
	// ErrRegion marks a [Region], or a list of edges or nodes, that does not fit.
	ErrRegion = errors.New("invalid region")
	// ErrNotFinite marks a NaN or an infinity in the data of a problem.
	ErrNotFinite = errors.New("not finite")
	// ErrSingular marks a linear system without a unique solution.
	ErrSingular = errors.New("singular system")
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
