package main

import "context"

// crestPeak is crest's recorded peak at H = 1/128, m = 3 with its Schur solver.
const crestPeak = 3275e6

func (b *bench) memory(ctx context.Context) (err error) {
	e := experiment{n: b.sized(128, 8), oversampling: 3, samples: thesisSamples}
	var ours figures
	theirs, other := figures{peakBytes: crestPeak}, "crest, as recorded"
	if b.long && b.peer != "" {
		other = "Peer"
		ours, theirs, err = b.both(ctx, e)
	} else {
		ours, err = b.ours(ctx, e)
	}
	if err != nil {
		return err
	}
	b.say("%v, %d samples, errors not measured.", e, e.samples)
	b.comparison(other)
	b.compare("Peak resident memory", megabytes, ours.of(peakBytes), theirs.of(peakBytes), target{3, 6})
	b.compare("Correctors and assembly", seconds, ours.of(offlineTime), theirs.of(offlineTime), target{})
	b.compare("Stepping", seconds, ours.of(stepTime), theirs.of(stepTime), target{})
	b.compare("Whole process", seconds, ours.of(wholeTime), theirs.of(wholeTime), target{})
	return nil
}
