package corrector

import (
	"math/bits"
	"time"
)

// Stats describe the patch problems behind a basis.
type Stats struct {
	// Solved and Skipped count the patches with and without something to correct.
	Solved, Skipped int
	// Bins sorts the solved patches by size, ascending, without empty bins.
	Bins []Bin
}

// A Bin sums up the patches with Lower ≤ free fine vertices < Upper.
type Bin struct {
	Lower, Upper int
	Patches      int
	Iterations   int
	Time         time.Duration // summed over all workers
}

// A histogram has a bin for each power of two.
type histogram [32]Bin

func (h *histogram) add(size, iterations int, spent time.Duration) {
	k := bits.Len(uint(size)) - 1
	h[k].Lower, h[k].Upper = 1<<k, 2<<k
	h[k].Patches++
	h[k].Iterations += iterations
	h[k].Time += spent
}

func (h *histogram) stats(patches int) (s Stats) {
	for _, bin := range h {
		if bin.Patches > 0 {
			s.Bins, s.Solved = append(s.Bins, bin), s.Solved+bin.Patches
		}
	}
	s.Skipped = patches - s.Solved
	return s
}
