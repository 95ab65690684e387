package main

import (
	"context"
	"fmt"
)

func (b *bench) scaling(ctx context.Context) error {
	first := b.sized(32, 4)
	last := 4 * first
	if b.long {
		last *= 2
	}
	b.say("m = 3, %d samples, errors not measured. From Mesh on, figures are for each fine vertex.", thesisSamples)
	b.table("H", "Fine vertices", "Whole process", "Peak memory", "Mesh", "Correctors", "Assembly", "Stepping", "Whole", "Memory")
	for n := first; n <= last; n *= 2 {
		f, err := b.ours(ctx, experiment{n: n, oversampling: 3, samples: thesisSamples})
		if err != nil {
			return err
		}
		each := func(q quantity) string { return number(1e6*f[q]/f[vertexCount], " µs") }
		b.row(fmt.Sprintf("1/%d", n), whole(f[vertexCount]), seconds(f[wholeTime]), megabytes(f[peakBytes]),
			each(meshTime), each(basisTime), each(assemblyTime), each(stepTime), each(wholeTime), number(f[peakBytes]/f[vertexCount], " B"))
	}
	return nil
}
