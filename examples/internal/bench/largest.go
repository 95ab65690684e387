package main

import (
	"context"
	"fmt"
)

// thesisError is the h1 error of augmented lumped leapfrog in the thesis, by 1/H.
var thesisError = map[int]float64{16: 2.84497e-3, 512: 8.91774e-5}

func (b *bench) largest(ctx context.Context) error {
	if !b.long {
		b.say("This runs with -long only.")
		return nil
	}
	e := experiment{n: b.sized(512, 16), oversampling: 3, samples: thesisSamples, errors: true}
	f, err := b.ours(ctx, e)
	if err != nil {
		return err
	}
	excess := f[solutionError]/thesisError[e.n] - 1
	b.say("%v, %d samples, %.0f fine vertices. The h1 error is %.5e, %+.2f %% from the thesis's.",
		e, e.samples, f[vertexCount], f[solutionError], 100*excess)
	b.table("Measure", "swell", "Must", "Goal", "Result")
	b.judge("Whole process, errors measured", seconds, f[wholeTime], target{15 * 60, 4 * 60})
	b.judge("Peak resident memory", megabytes, f[peakBytes], target{14e9, 8e9})
	b.judge("Mesh", seconds, f[meshTime], target{})
	b.judge("Correctors", seconds, f[basisTime], target{})
	b.judge("Assembly", seconds, f[assemblyTime], target{})
	b.judge("Stepping", seconds, f[stepTime], target{})
	if excess > 0.01 {
		return fmt.Errorf("the h1 error is %s above the thesis's", percent(excess))
	}
	return nil
}
