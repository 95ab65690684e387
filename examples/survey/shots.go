package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/swell/swell/examples/internal/simulation"
	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/mesh"
)

// A crew runs the shots of one call. Shots that go side by side share no memory that they write,
// so each processor does more than it would as a helper within one shot.
type crew[F mesh.Float] struct {
	*survey
	model    *simulation.Model[F]
	shots    []int
	progress *progress
	claimed  func() error          // takes the folder for this survey, once
	first    *simulation.Result[F] // that of shots[0], kept for -verify
}

// runShots stops at the first error. The shots that are finished by then stay.
func runShots[F mesh.Float](ctx context.Context, s *survey, model *simulation.Model[F], shots []int) error {
	jobs := min(cmp.Or(s.jobs, parallel.Processors()), len(shots))
	fmt.Fprintf(s.stdout, "to do       %d of %d shots, %d at a time\n", len(shots), len(s.places), jobs)
	c := &crew[F]{survey: s, model: model, shots: shots, progress: newProgress(s.stdout, s.stderr, len(shots))}
	c.claimed = sync.OnceValue(func() error {
		if err := s.folder.claim(); err != nil {
			return err
		}
		// Another survey may have saved its case here while the folder was free.
		return s.flags.SaveCase(s.Out, callFlags...)
	})
	err := c.runAll(ctx, jobs)
	c.progress.close()
	if err != nil || c.first == nil {
		return err
	}
	fmt.Fprintf(s.stdout, "verifying   shot %d\n", shots[0])
	return simulation.Verify(ctx, s.Options, s.places[shots[0]-1:shots[0]], c.first, s.stdout, s.stderr)
}

func (c *crew[F]) runAll(parent context.Context, jobs int) error {
	defer parallel.Divide(jobs)()
	ctx, stop := context.WithCancelCause(parent)
	defer stop(nil)
	var taken atomic.Int64
	var workers sync.WaitGroup
	for range jobs {
		workers.Go(func() {
			// A shot is saved during the next one, so that no processor waits for the disk.
			var saving sync.WaitGroup
			defer saving.Wait()
			for ctx.Err() == nil {
				next := int(taken.Add(1)) - 1
				if next >= len(c.shots) {
					return
				}
				check := func(err error) {
					if err != nil {
						stop(fmt.Errorf("shot %d: %w", c.shots[next], err))
					}
				}
				shot, result, err := c.run(ctx, c.shots[next])
				check(err)
				if saving.Wait(); result != nil {
					saving.Go(func() { check(c.save(ctx, shot, result)) })
				}
			}
		})
	}
	workers.Wait()
	if parent.Err() != nil { // Its cause is the signal, which the program would not take for an interruption.
		return parent.Err()
	}
	return context.Cause(ctx)
}

// run steps one shot. The result is nil if another process has done it since this one started.
func (c *crew[F]) run(ctx context.Context, number int) (shot simulation.Shot[F], result *simulation.Result[F], err error) {
	if c.folder.has(number) {
		c.progress.skip()
		return shot, nil, nil
	}
	shot = simulation.Shot[F]{Sources: c.places[number-1 : number], Number: number, Progress: c.progress.follow()}
	result, err = c.model.Run(ctx, shot)
	return shot, result, err
}

func (c *crew[F]) save(ctx context.Context, shot simulation.Shot[F], result *simulation.Result[F]) error {
	number := shot.Number
	gather, warnings, err := c.model.Record(ctx, shot, result)
	if err != nil {
		return err
	}
	warnings = slices.Concat(result.Warnings, warnings)
	// The shot's own file comes last, since it marks the shot as done.
	if err := c.claimed(); err != nil {
		return err
	}
	if err := c.folder.check(); err != nil {
		return err
	}
	if err := c.folder.keepWarnings(number, warnings); err != nil {
		return err
	}
	if number == 1 {
		if err := c.model.DrawGathers(c.Out, "shot 1", result); err != nil {
			return err
		}
	}
	if err := c.model.Write(ctx, c.folder.shotPath(number), gather, result); err != nil {
		return err
	}
	if c.Verify && number == c.shots[0] {
		c.first = result
	}
	c.progress.finish(number, result.Stepping, warnings)
	return nil
}
