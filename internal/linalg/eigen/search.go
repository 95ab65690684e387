package eigen

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/swell/swell/internal/linalg/chol"
)

const (
	// tolerance is the residual of a converged Ritz pair, relative to its value.
	tolerance = 1e-11
	// resolution is the least Ritz value that a run resolves, relative to its
	// greatest. Smaller ones wait for a run without the great ones.
	resolution = 1e-4
	// certainty is the residual, relative to its distance from the wanted ones,
	// at which a leading Ritz value shows that none of them is left.
	certainty = 1e-5

	maxPerRun    = 80 // pairs that one run seeks
	spareVectors = 24 // in the basis, beyond twice the pairs sought
	// The restarts that a run gets before σ moves, at first, and at most.
	firstPatience, maxPatience = 4, 1024
)

// A search collects the eigenpairs nearest a target.
type search struct {
	*lanczos
	count  int
	target float64
	found  []pair // by distance from target
	// rising says that all pairs below σ are found, so σ may follow the rest.
	rising bool
}

func newSearch(op *shiftInvert, count int, target float64) *search {
	return &search{lanczos: newLanczos(op), count: count, target: target, rising: op.below == 0}
}

func (s *search) find(ctx context.Context) ([]pair, error) {
	patience := maxPatience
	if s.rising {
		patience = firstPatience
	}
	for len(s.found) < s.op.a.Rows {
		r, status, err := s.run(ctx, patience)
		if err != nil {
			return nil, err
		}
		if status == exhausted {
			break
		}
		wanted := s.wanted(r)
		locked := r.converged(wanted)
		if err := s.lock(ctx, r, locked); err != nil {
			return nil, err
		}
		if status == converged {
			continue
		}
		if locked == 0 {
			if patience *= 2; patience > maxPatience {
				return nil, fmt.Errorf("%w: %d of %d found; choose a shift nearer to them", ErrConvergence, len(s.found), s.count)
			}
		}
		if s.rising {
			if err := s.moveShift(ctx, 1/r.values[locked], 1/r.values[wanted]); err != nil {
				return nil, err
			}
		}
	}
	return s.found[:s.count], nil
}

// status tells how a run stands.
type status int

const (
	unfinished status = iota
	converged         // its wanted pairs are ready
	exhausted         // no pair is left that is nearer than those found
)

// run iterates from a fresh vector, through at most the given restarts.
func (s *search) run(ctx context.Context, restarts int) (*ritz, status, error) {
	sought := min(max(s.count-len(s.found), 1), maxPerRun)
	size := 2*sought + spareVectors
	if err := s.start(size); err != nil {
		return nil, unfinished, err
	}
	for {
		// Analysis costs the cube of the steps, so long runs do it less often.
		if err := s.extend(ctx, min(1+s.steps/16, size-s.steps)); err != nil {
			return nil, unfinished, err
		}
		r, err := s.analyze()
		if err != nil {
			return nil, unfinished, err
		}
		if status := s.judge(r); status != unfinished {
			return r, status, nil
		}
		if s.steps < size {
			continue
		}
		if restarts--; restarts < 0 {
			return r, unfinished, nil
		}
		if err := s.restart(ctx, r, (s.wanted(r)+size)/2); err != nil {
			return nil, unfinished, err
		}
	}
}

func (s *search) judge(r *ritz) status {
	lead := math.Abs(r.values[0])
	if gap := s.threshold() - lead; gap > 0 && (r.residuals[0] <= certainty*min(gap, lead) || r.converged(1) == 1) {
		return exhausted
	}
	if wanted := s.wanted(r); r.converged(wanted) == wanted {
		return converged
	}
	return unfinished
}

// threshold returns the magnitude of Ritz value below which a pair cannot be
// nearer to the target than count of those found, ties aside.
func (s *search) threshold() float64 {
	if len(s.found) < s.count {
		return 0
	}
	last := s.found[s.count-1]
	reach := math.Abs(last.value-s.target) + (s.target - s.op.shift)
	return 1 / max(reach*(1-tolerance)-last.noise, 0)
}

// wanted returns how many of the leading Ritz pairs the run should converge.
func (s *search) wanted(r *ritz) int {
	limit := min(len(r.values), maxPerRun, s.size/2)
	threshold, least := s.threshold(), resolution*math.Abs(r.values[0])
	k := 1
	for ; k < limit; k++ {
		size := math.Abs(r.values[k])
		if size < least || len(s.found)+k >= s.count && (threshold == 0 || size < threshold) {
			break
		}
	}
	return k
}

// lock adds the first k Ritz pairs to those found.
func (s *search) lock(ctx context.Context, r *ritz, k int) error {
	vectors, err := s.deflate(ctx, r, k)
	for _, x := range vectors {
		s.found = append(s.found, newPair(s.op.a, x))
	}
	slices.SortStableFunc(s.found, func(p, q pair) int {
		return cmp.Or(cmp.Compare(math.Abs(p.value-s.target), math.Abs(q.value-s.target)), cmp.Compare(p.value, q.value))
	})
	return err
}

// moveShift speeds up the search for eigenvalues that lie from about first to
// last above σ, by moving σ up to them. The inertia shows if it passes one.
func (s *search) moveShift(ctx context.Context, first, last float64) error {
	old := s.op.shift
	for gap := max(math.Abs(last-first), first/1000); gap < first/2; gap *= 8 {
		shift, passed := old+first-gap, 0
		for _, p := range s.found {
			if p.value < shift {
				passed++
			}
		}
		err := s.op.setShift(ctx, shift, chol.Settings{Indefinite: passed > 0})
		if err == nil && s.op.below == passed || err != nil && !errors.Is(err, errUnusable) {
			return err
		}
	}
	if s.op.shift == old {
		return nil
	}
	return s.op.setShift(ctx, old, chol.Settings{Indefinite: true})
}
