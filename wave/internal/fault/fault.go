// Package fault holds the error that wave and the packages below it share.
package fault

import (
	"errors"
	"fmt"
)

// ErrInvalid marks a setup or a problem that cannot be solved as given.
var ErrInvalid = errors.New("invalid input")

// Invalid returns an error that wraps [ErrInvalid] and has the formatted message.
func Invalid(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrInvalid, fmt.Sprintf(format, args...))
}
