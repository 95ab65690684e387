package front

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/linalg/eigen"
	"github.com/swell/swell/wave/internal/fault"
)

func TestEigensolverErrorsHavePublicSentinels(t *testing.T) {
	for cause, want := range map[error]error{
		eigen.ErrSettings:    fault.ErrInvalid,
		eigen.ErrMatrix:      fault.ErrInvalid,
		eigen.ErrConvergence: assembly.ErrNotConverged,
	} {
		err := MarkEigen(t.Context(), cause)
		assert.ErrorIs(t, err, want)
		assert.EqualError(t, err, cause.Error())
	}
}
