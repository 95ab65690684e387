package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// Polls of an idle helper between yields, and before it sleeps: some 100 µs.
const (
	pollsPerYield = 1 << 12
	pollsToSleep  = 1 << 17
)

// A Team runs many short loops over a fixed number of parts without
// allocating. Between loops its helpers spin for a moment, since waking a
// goroutine takes as long as a small time step. Each worker starts on the same
// parts every time, which keeps them in its cache, and then takes what is left,
// so the caller never waits for a helper that is asleep.
//
// A Team belongs to one goroutine, which must Close it.
type Team struct {
	body    func(part int)
	claimed []paddedCounter // the last round in which each part was taken
	wake    []chan struct{}
	helpers sync.WaitGroup

	round    paddedCounter
	pending  paddedCounter
	sleepers atomic.Int32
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
	t := &Team{claimed: make([]paddedCounter, parts)}
	workers := min(Workers(), runtime.NumCPU(), parts)
	for worker := 1; worker < workers; worker++ {
		wake := make(chan struct{}, 1)
		t.wake = append(t.wake, wake)
		t.helpers.Go(func() { t.serve(worker*parts/workers, wake) })
	}
	return t
}

// Run calls body for every part and returns when all calls have. A panic in
// body is raised again on the caller's goroutine.
func (t *Team) Run(body func(part int)) {
	if len(t.wake) == 0 {
		for part := range t.claimed {
			body(part)
		}
		return
	}
	t.body = body
	t.pending.Store(int64(len(t.claimed)))
	round := t.round.Add(1)
	if t.sleepers.Load() > 0 {
		t.wakeAll()
	}
	t.work(0, round)
	for polls := 1; t.pending.Load() > 0; polls++ {
		if polls%pollsPerYield == 0 {
			runtime.Gosched()
		}
	}
	if p := t.panicked.Load(); p != nil {
		t.panicked.Store(nil)
		panic(*p)
	}
}

// Close ends the helpers and waits for them.
func (t *Team) Close() {
	t.closed.Store(true)
	t.wakeAll()
	t.helpers.Wait()
}

func (t *Team) wakeAll() {
	for _, wake := range t.wake {
		select {
		case wake <- struct{}{}:
		default:
		}
	}
}

func (t *Team) serve(first int, wake <-chan struct{}) {
	var done int64
	for polls := 1; !t.closed.Load(); polls++ {
		switch round := t.round.Load(); {
		case round != done:
			t.work(first, round)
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

func (t *Team) work(first int, round int64) {
	for i := range t.claimed {
		part := (first + i) % len(t.claimed)
		if c := &t.claimed[part]; c.Load() == round-1 && c.CompareAndSwap(round-1, round) {
			t.call(part)
		}
	}
}

func (t *Team) call(part int) {
	defer t.pending.Add(-1)
	defer func() {
		if p := recover(); p != nil {
			kept := p
			t.panicked.Store(&kept)
		}
	}()
	t.body(part)
}
