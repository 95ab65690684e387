package harmonic

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/linalg/csym"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/internal/reduced"
)

const (
	// fewest is the number of frequencies for each load below which a reduced model does not pay.
	fewest = 24
	// mostModes is the number of the domain's modes in a band above which two models are cheaper.
	mostModes = 120
	// mostCandidates is the number of frequencies among which snapshots are chosen.
	mostCandidates = 200
	// sweepSize is the size at which a model is given up for two with half its band.
	sweepSize = 500
)

// A sweep solves one system at many frequencies.
type sweep[F mesh.Float] struct {
	*bench[F]
	system   *system
	direct   bool
	progress func(done int)

	solver               csym.Solver
	factorizations, done int
}

// solve returns the samples of each load at ascending frequencies.
func (s *sweep[F]) solve(ctx context.Context, frequencies []float64) ([][]sample[F], error) {
	samples := make([][]sample[F], len(s.forcings))
	for load := range samples {
		samples[load] = make([]sample[F], len(frequencies))
	}
	return samples, s.fill(ctx, samples, frequencies, 0, len(frequencies))
}

// fill finds the samples lo to hi-1. What a reduced model misses is solved directly.
func (s *sweep[F]) fill(ctx context.Context, samples [][]sample[F], frequencies []float64, lo, hi int) error {
	low, high := frequencies[lo]/s.Frequency, frequencies[hi-1]/s.Frequency
	modes := math.Pi * s.Area * (high*high - low*low) // by Weyl's law
	if !s.direct && float64(hi-lo) >= float64(len(s.forcings))*max(fewest, modes/4) {
		err := reduced.ErrTolerance
		if modes <= mostModes {
			err = s.fillReduced(ctx, samples, frequencies, lo, hi)
		}
		if errors.Is(err, reduced.ErrTolerance) {
			if err := s.fill(ctx, samples, frequencies, lo, (lo+hi)/2); err != nil {
				return err
			}
			return s.fill(ctx, samples, frequencies, (lo+hi)/2, hi)
		}
		if err != nil {
			return err
		}
	}
	for k := lo; k < hi; k++ {
		if slices.ContainsFunc(samples, func(own []sample[F]) bool { return own[k].outputs == nil }) {
			if err := s.fillDirect(ctx, samples, k, atFrequency(frequencies[k])); err != nil {
				return err
			}
		}
		s.done++
		s.progress(s.done)
	}
	return nil
}

func (s *sweep[F]) fillDirect(ctx context.Context, samples [][]sample[F], k int, at state) error {
	s.factorizations++
	if err := s.system.factor(ctx, &s.solver, at); err != nil {
		return err
	}
	return parallel.For(ctx, len(s.forcings), func(_, load int) (err error) {
		samples[load][k], _, err = s.solveFully(ctx, s.system, &s.solver, s.forcings[load], at)
		return err
	})
}

// fillReduced stores the samples for which reduced models meet their share of the tolerance.
func (s *sweep[F]) fillReduced(ctx context.Context, samples [][]sample[F], frequencies []float64, lo, hi int) error {
	candidates := make([]state, min(hi-lo, mostCandidates))
	for k := range candidates {
		candidates[k] = atFrequency(frequencies[lo+k*(hi-lo-1)/(len(candidates)-1)])
	}
	for load, f := range s.forcings {
		r := s.newSurrogate(s.system, f, frequencies[lo], frequencies[hi-1])
		report, err := r.build(ctx, candidates, reduced.Settings{Directions: [][]complex128{s.system.slowing(candidates[len(candidates)/2])}, MaxSize: sweepSize})
		if s.factorizations += report.Factorizations; err != nil {
			return err
		}
		err = parallel.For(ctx, hi-lo, func(_, k int) error {
			heard, err := r.solveAt(ctx, atFrequency(frequencies[lo+k]))
			if err == nil && heard.reduction <= reductionShare*s.tolerance {
				samples[load][lo+k] = heard
			}
			if errors.Is(err, ErrResonance) {
				return nil // It may be the reduced model's own, which the direct solve will tell.
			}
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}
