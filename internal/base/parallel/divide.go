package parallel

import (
	"math"
	"runtime"
	"sync/atomic"
)

// rivals counts the runs beyond the first that the program has said go side by side.
var rivals atomic.Int64

// Processors returns the number of goroutines that can be busy at once.
func Processors() int {
	return max(1, int(min(float64(min(Workers(), runtime.NumCPU())), math.Round(cpuQuota()))))
}

// Divide declares that the given number of runs go side by side until undo is
// called. Each [Team] that is made meanwhile takes only its share of the
// processors. Like GOMAXPROCS it holds for the whole process, so it is for programs
// to call, and not for the library.
func Divide(runs int) (undo func()) {
	more := int64(max(runs, 1) - 1)
	rivals.Add(more)
	return func() { rivals.Add(-more) }
}

// teamSize returns the most workers that a new team may have.
func teamSize() int { return max(1, Processors()/int(1+rivals.Load())) }
