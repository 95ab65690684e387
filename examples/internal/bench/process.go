package main

import (
	"context"
	"fmt"
	"math"
)

func (b *bench) process(ctx context.Context) error {
	e := experiment{n: 10, oversampling: 2, samples: b.sized(1001, 101), errors: true}
	ours, theirs, err := b.both(ctx, e)
	if err != nil {
		return err
	}
	b.say("%v, %d samples, errors measured.", e, e.samples)
	b.comparison("Peer")
	b.compare("Whole process", seconds, ours.of(wholeTime), theirs.of(wholeTime), target{30, 80})
	b.compare("h1 error", func(x float64) string { return number(x, "") }, ours.of(solutionError), theirs.of(solutionError), target{})
	if gap := math.Abs(ours.of(solutionError)/theirs.of(solutionError) - 1); gap > 0.01 {
		return fmt.Errorf("the two h1 errors differ by %s", percent(gap))
	}
	return nil
}
