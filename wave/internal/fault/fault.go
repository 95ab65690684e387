// Package fault holds the error that wave and the packages below it share.
package fault

import (
	"fmt"

	"github.com/swell/swell/internal/base/mark"
)

// ErrInvalid marks a setup or a problem that cannot be solved as given.
var ErrInvalid = mark.Input("invalid input")

// Invalid returns an error that wraps [ErrInvalid] and has the formatted message.
func Invalid(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrInvalid, fmt.Sprintf(format, args...))
}
