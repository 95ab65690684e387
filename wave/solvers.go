package wave

import (
	"context"
	"os"

	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/internal/trial"
)

// trySolvers verifies the settings of the corrector and the integrator, and that the
// latter suits the elements. It returns the integrator's traits.
func trySolvers[F mesh.Float](ctx context.Context, s Setup[F]) (trial.Traits, error) {
	if s.Space == Lumped {
		return trial.Traits{}, nil
	}
	// A basis that is loaded from its file needs no corrector.
	if _, missing := os.Stat(s.BasisFile); s.Corrector != nil && missing != nil {
		if err := trial.Corrector(ctx, s.Corrector); err != nil {
			return trial.Traits{}, err
		}
	}
	traits, err := trial.Integrator(ctx, s.Integrator)
	if traits.Lumps && s.Degree > 1 {
		err = invalid("lumped and blended steps need degree 1, not %d; use timestep.Leapfrog or timestep.CrankNicolson", s.Degree)
	}
	return traits, err
}
