package mesh

import (
	"github.com/swell/swell/internal/base/mark"
)

// ErrInput marks bad input to any package of this module. Each package's own
// sentinels wrap it, except assembly.ErrSingular and assembly.ErrNotConverged,
// which tell of a solver's failure.
var ErrInput = mark.ErrInput

var (
	// ErrInvalid marks arrays that do not form a conforming triangle mesh.
	ErrInvalid = mark.Input("invalid mesh")
	// ErrUnknownGroup marks a name or tag that picks no group of the right dimension.
	ErrUnknownGroup = mark.Input("unknown group")
	// ErrOutside marks a point that lies in no triangle.
	ErrOutside = mark.Input("point outside the mesh")
	// ErrTooLarge marks input past a size limit, here and in the packages that
	// build on this one.
	ErrTooLarge = mark.Input("too large")
)
