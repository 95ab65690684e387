package parallel

import "sync/atomic"

// paddedCounter has a pair of cache lines to itself, as processors fetch them together.
type paddedCounter struct {
	atomic.Int64
	_ [120]byte
}

// A queue holds one worker's parts. The owner takes them from the front and others
// from the back, so that a part stays with one worker, and in its cache, while the
// load stays the same.
type queue struct {
	// state packs the last round that took a part, and how many it took from the front
	// and in all.
	state  paddedCounter
	lo, hi int
	_      [112]byte
}

// countBits is the room for each count in the state of a queue.
const countBits = 16

// roundBits is the room for the round, which wraps around. That could mislead only
// a worker that stalls for just such a number of rounds between loading the state
// and swapping it.
const roundBits = 64 - 2*countBits

// take claims a part in the round, which must be the current one or earlier.
func (q *queue) take(round int64, current *paddedCounter, own bool) (part int, ok bool) {
	const countMask, roundMask = 1<<countBits - 1, 1<<roundBits - 1
	for {
		state := q.state.Load()
		front, taken := int(state>>countBits&countMask), int(state&countMask)
		if (state>>(2*countBits)-round)&roundMask != 0 {
			front, taken = 0, 0
		}
		if taken == q.hi-q.lo || current.Load() != round {
			return 0, false
		}
		if part = q.hi - 1 - (taken - front); own {
			part, front = q.lo+front, front+1
		}
		if q.state.CompareAndSwap(state, round<<(2*countBits)|int64(front)<<countBits|int64(taken+1)) {
			return part, true
		}
	}
}
