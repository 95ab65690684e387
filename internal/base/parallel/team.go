package parallel

import (
	"math"
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

// A poll takes about a nanosecond.
const (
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
	body     func(worker, part int)
	plain    func(part int)  // in the place of a nil body
	claimed  []paddedCounter // the last round in which each part was taken
	wake     []chan struct{}
	helpers  sync.WaitGroup
	finished chan struct{} // tells a blocked caller that the last part is done
	closing  chan struct{} // ends the helpers' rests

	round    paddedCounter
	pending  paddedCounter
	sleepers atomic.Int32
	blocked  atomic.Bool // the caller waits on finished
	closed   atomic.Bool
	panicked atomic.Pointer[any]
}

// paddedCounter has a cache line to itself.
type paddedCounter struct {
	atomic.Int64
	_ [56]byte
}

// NewTeam returns a team for loops over the given number of parts.
func NewTeam(parts int) *Team {
	t := &Team{claimed: make([]paddedCounter, parts), finished: make(chan struct{}, 1), closing: make(chan struct{})}
	workers := int(min(float64(min(Workers(), runtime.NumCPU(), parts)), math.Round(cpuQuota())))
	for worker := 1; worker < workers; worker++ {
		wake := make(chan struct{}, 1)
		t.wake = append(t.wake, wake)
		alarm := time.NewTimer(0)
		t.helpers.Go(func() { t.serve(worker, worker*parts/workers, wake, alarm) })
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
func (t *Team) Parts() int { return len(t.claimed) }

func (t *Team) runPart(worker, part int) {
	if t.body == nil {
		t.plain(part)
	} else {
		t.body(worker, part)
	}
}

func (t *Team) run() {
	if len(t.wake) == 0 {
		for part := range t.claimed {
			t.runPart(0, part)
		}
		return
	}
	t.pending.Store(int64(len(t.claimed)))
	round := t.round.Add(1)
	if t.sleepers.Load() > 0 {
		t.wakeAll()
	}
	t.work(0, 0, round)
	t.await()
	if p := t.panicked.Load(); p != nil {
		t.panicked.Store(nil)
		panic(*p)
	}
}

// await returns when all parts are done. A helper that takes long may have lost its
// processor, so the caller then frees its own.
func (t *Team) await() {
	for polls := 1; t.pending.Load() > 0; polls++ {
		switch {
		case polls >= pollsToBlock:
			t.blocked.Store(true)
			if t.pending.Load() > 0 {
				<-t.finished // A signal left from an earlier loop only repeats the test.
			}
			t.blocked.Store(false)
		case polls%pollsPerYield == 0:
			runtime.Gosched()
		}
	}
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

// serve is the life of a helper, which starts each loop at the part first.
func (t *Team) serve(worker, first int, wake <-chan struct{}, alarm *time.Timer) {
	var done int64 // the last round that the helper saw
	var record attendance
	for polls := 1; !t.closed.Load(); polls++ {
		switch round := t.round.Load(); {
		case round != done:
			helped := t.work(worker, first, round)
			if rest := record.note(round-done, helped); rest > 0 {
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

// work runs the parts that no other worker has claimed in this round, and reports
// whether there were any.
func (t *Team) work(worker, first int, round int64) (helped bool) {
	for i := range t.claimed {
		part := (first + i) % len(t.claimed)
		if c := &t.claimed[part]; c.Load() == round-1 && c.CompareAndSwap(round-1, round) {
			t.call(worker, part)
			helped = true
		}
	}
	return helped
}

func (t *Team) call(worker, part int) {
	defer func() {
		if t.pending.Add(-1) == 0 && t.blocked.Load() {
			signal(t.finished)
		}
	}()
	defer func() {
		if p := recover(); p != nil {
			kept := p
			t.panicked.Store(&kept)
		}
	}()
	t.runPart(worker, part)
}
