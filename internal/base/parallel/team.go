package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

// A poll takes about a nanosecond.
const (
	pollsToSteal  = 1 << 11 // before a worker looks at the others' queues
	pollsPerYield = 1 << 12
	pollsToSleep  = 1 << 17 // for a helper that waits for a loop
	pollsToBlock  = 1 << 19 // for the caller, which waits for the last part
)

// A Team runs many short loops over a fixed number of parts without
// allocating. Between loops its helpers spin for a moment, since waking a
// goroutine takes as long as a small time step. Each worker starts on the same
// parts every time, which keeps them in its cache, and then takes what is left,
// so the caller never waits for a helper that is asleep.
//
// Spinning pays only on processors that would otherwise be idle. A team therefore
// has no more workers than a CPU quota pays for, and a helper that misses most
// loops, because others have its processor, rests for a while.
//
// A Team belongs to one goroutine, which must Close it.
type Team struct {
	// A cache line that two processors share costs up to a quarter of a microsecond each time
	// that it changes. So what a round changes lies together, and apart from the rest.
	body  func(worker, part int)
	plain func(part int) // in the place of a nil body
	round paddedCounter

	expected int64 // the parts of all rounds so far
	eager    bool  // the caller found parts left in the last round
	_        [112]byte

	parts    int
	queues   []queue
	done     []paddedCounter // the parts that each worker has finished, in all rounds
	wake     []chan struct{}
	helpers  sync.WaitGroup
	finished chan struct{} // tells a blocked caller that a helper has finished its parts
	closing  chan struct{} // ends the helpers' rests

	sleepers atomic.Int32
	blocked  atomic.Bool // the caller waits on finished
	closed   atomic.Bool
	panicked atomic.Pointer[any]
}

// NewTeam returns a team for loops over the given number of parts.
func NewTeam(parts int) *Team {
	t := &Team{parts: parts, finished: make(chan struct{}, 1), closing: make(chan struct{})}
	workers := min(teamSize(), parts)
	if workers < 2 || parts/workers+1 >= 1<<countBits { // more than a queue can count
		return t
	}
	t.queues, t.done = make([]queue, workers), make([]paddedCounter, workers)
	for worker := range t.queues {
		t.queues[worker].lo, t.queues[worker].hi = worker*parts/workers, (worker+1)*parts/workers
	}
	for worker := 1; worker < workers; worker++ {
		wake := make(chan struct{}, 1)
		t.wake = append(t.wake, wake)
		alarm := time.NewTimer(0)
		t.helpers.Go(func() { t.serve(worker, wake, alarm) })
	}
	return t
}

// Run calls body for every part and returns when all calls have. A panic in
// body is raised again on the caller's goroutine.
func (t *Team) Run(body func(part int)) {
	t.body, t.plain = nil, body
	t.run()
}

// RunOn is Run for a body that needs storage of its worker's own. Workers are numbered
// from zero up to [Team.Workers].
func (t *Team) RunOn(body func(worker, part int)) {
	t.body = body
	t.run()
}

// Workers returns the number of goroutines that run the parts, the caller's included.
func (t *Team) Workers() int { return len(t.wake) + 1 }

// Parts returns the number of parts in a loop.
func (t *Team) Parts() int { return t.parts }

func (t *Team) runPart(worker, part int) {
	if t.body == nil {
		t.plain(part)
	} else {
		t.body(worker, part)
	}
}

func (t *Team) run() {
	if len(t.wake) == 0 {
		for part := range t.parts {
			t.runPart(0, part)
		}
		return
	}
	t.expected += int64(t.parts)
	round := t.round.Add(1)
	if t.sleepers.Load() > 0 {
		t.wakeAll()
	}
	t.work(0, round, true)
	t.await(round)
	if p := t.panicked.Load(); p != nil {
		t.panicked.Store(nil)
		panic(*p)
	}
}

// await returns when all parts are done. A helper that takes long may have lost its
// processor, so the caller then frees its own.
func (t *Team) await(round int64) {
	steal := pollsToSteal
	if t.eager {
		steal = 1
	}
	t.eager = false
	for polls := 1; t.pending(); polls++ {
		switch {
		case polls == steal:
			t.eager = t.work(0, round, false)
		case polls >= pollsToBlock:
			t.blocked.Store(true)
			if t.pending() {
				<-t.finished // A signal left from an earlier loop only repeats the test.
			}
			t.blocked.Store(false)
		case polls%pollsPerYield == 0:
			runtime.Gosched()
		}
	}
}

func (t *Team) pending() bool {
	left := t.expected
	for worker := range t.done {
		left -= t.done[worker].Load()
	}
	return left > 0
}

// Close ends the helpers and waits for them.
func (t *Team) Close() {
	if !t.closed.Swap(true) {
		close(t.closing)
	}
	t.wakeAll()
	t.helpers.Wait()
}

func (t *Team) wakeAll() {
	for _, wake := range t.wake {
		signal(wake)
	}
}

// signal leaves a token in a channel of capacity 1, unless one is there.
func signal(c chan<- struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}

// serve is the life of a helper.
func (t *Team) serve(worker int, wake <-chan struct{}, alarm *time.Timer) {
	var done int64 // the last round that the helper saw
	var record attendance
	eager := false
	for polls := 1; !t.closed.Load(); polls++ {
		switch round := t.round.Load(); {
		case round != done:
			helped := t.work(worker, round, true)
			eager = (eager || t.lasts(round)) && t.work(worker, round, false)
			if rest := record.note(round-done, helped || eager); rest > 0 {
				alarm.Reset(rest)
				select {
				case <-alarm.C:
				case <-t.closing:
				}
				round = t.round.Load() - 1 // The rounds of a rest do not count as missed.
			}
			done, polls = round, 0
		case polls == pollsToSleep:
			t.sleepers.Add(1)
			if t.round.Load() == done {
				<-wake
			}
			t.sleepers.Add(-1)
			polls = 0
		case polls%pollsPerYield == 0:
			runtime.Gosched()
		}
	}
}

// lasts waits a moment, and reports whether a round is still the current one.
func (t *Team) lasts(round int64) bool {
	for range pollsToSteal {
		if t.round.Load() != round {
			return false
		}
	}
	return true
}

// work runs what is left in the worker's own queue, or in the others, and reports
// whether there was anything.
func (t *Team) work(worker int, round int64, own bool) bool {
	first, end, count := worker+1, worker+len(t.queues), int64(0)
	if own {
		first, end = worker, worker+1
	}
	defer func() { // also if a part ends its goroutine
		if count > 0 && t.done[worker].Add(count) > 0 && t.blocked.Load() {
			signal(t.finished)
		}
	}()
	for i := first; i < end; i++ {
		q := &t.queues[i%len(t.queues)]
		for part, ok := q.take(round, &t.round, own); ok; part, ok = q.take(round, &t.round, own) {
			count++
			t.call(worker, part)
		}
	}
	return count > 0
}

func (t *Team) call(worker, part int) {
	defer func() {
		if p := recover(); p != nil {
			kept := p
			t.panicked.Store(&kept)
		}
	}()
	t.runPart(worker, part)
}
