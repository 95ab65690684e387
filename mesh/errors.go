package mesh

import "errors"

var (
	// ErrInvalid marks arrays that do not form a conforming triangle mesh.
	ErrInvalid = errors.New("invalid mesh")
	// ErrUnknownGroup marks a name or tag that picks no group of the right dimension.
	ErrUnknownGroup = errors.New("unknown group")
	// ErrOutside marks a point that lies in no triangle.
	ErrOutside = errors.New("point outside the mesh")
	// ErrTooLarge marks input past a size limit, here and in the packages that
	// build on this one.
	ErrTooLarge = errors.New("too large")
)
