package simd

import (
	"unsafe"

	"github.com/swell/swell/internal/base/num"
)

// ShortestRun is the least length of the runs that [GatherRuns] and [ScatterRuns] move.
const ShortestRun = 4

// GatherRuns fills nodes, which is stored by node and lane, from a run of
// consecutive values for each lane. A run begins at its start, or at ^start if that
// is negative, and is then read backward from its end. The runs must lie within
// their slice, which is not checked.
func GatherRuns[F num.Float](nodes, runs []F, starts []int32) {
	lanes := Lanes[F]()
	length := len(nodes) / lanes
	need(length >= ShortestRun && len(starts) >= lanes)
	if level != levelGo {
		gatherRunsAsm(variant[F](), length, data(nodes), data(runs), unsafe.SliceData(starts))
		return
	}
	for lane, start := range starts[:lanes] {
		run, entry, stride := locateRun(runs, start, length, lane)
		for _, v := range run {
			nodes[entry] = v
			entry += stride
		}
	}
}

// ScatterRuns is the reverse of [GatherRuns].
func ScatterRuns[F num.Float](runs, nodes []F, starts []int32) {
	lanes := Lanes[F]()
	length := len(nodes) / lanes
	need(length >= ShortestRun && len(starts) >= lanes)
	if level != levelGo {
		scatterRunsAsm(variant[F](), length, data(nodes), data(runs), unsafe.SliceData(starts))
		return
	}
	for lane, start := range starts[:lanes] {
		run, entry, stride := locateRun(runs, start, length, lane)
		for i := range run {
			run[i] = nodes[entry]
			entry += stride
		}
	}
}

// locateRun returns a lane's run, the entry of the nodes for its first value, and
// the stride to the next.
func locateRun[F num.Float](runs []F, start int32, length, lane int) (run []F, entry, stride int) {
	if start < 0 {
		return runs[^start:][:length], (length-1)*Lanes[F]() + lane, -Lanes[F]()
	}
	return runs[start:][:length], lane, Lanes[F]()
}

// Gather sets y[k] = x[indices[k]].
func Gather[F num.Float](y, x []F, indices []int32) {
	y = y[:len(indices)]
	for k, i := range indices {
		y[k] = x[i]
	}
}

// AddGathered adds x[indices[k]] to y[k].
func AddGathered[F num.Float](y, x []F, indices []int32) {
	y = y[:len(indices)]
	for k, i := range indices {
		y[k] += x[i]
	}
}
