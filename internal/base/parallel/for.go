// Package parallel spreads loops over the processors that GOMAXPROCS allows.
//
// The way work is cut never depends on the number of workers, so a loop whose
// items write to their own places gives the same bits on any machine size.
package parallel

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

// Workers returns the number of goroutines that a loop may use.
func Workers() int { return runtime.GOMAXPROCS(0) }

// For calls body for each i in [0, n), with worker in [0, Workers()); calls
// with the same worker never overlap. It stops at cancellation or at an error
// and returns the error of the lowest i. A panic in body is raised again on the
// caller's goroutine.
func For(ctx context.Context, n int, body func(worker, i int) error) error {
	return run(ctx, Workers(), n, body)
}

// Ranges is For over the consecutive ranges [lo, hi) of length grain that
// cover [0, n). The range's number is lo/grain.
func Ranges(ctx context.Context, n, grain int, body func(worker, lo, hi int) error) error {
	return For(ctx, (n+grain-1)/grain, func(worker, i int) error {
		return body(worker, i*grain, min(n, (i+1)*grain))
	})
}

// Do is Ranges for short work that cannot fail.
func Do(n, grain int, body func(lo, hi int)) {
	if n <= grain {
		body(0, n)
		return
	}
	_ = Ranges(context.Background(), n, grain, func(_, lo, hi int) error {
		body(lo, hi)
		return nil
	})
}

// Check returns the first error that check finds for an i in [0, n).
func Check(ctx context.Context, n, grain int, check func(i int) error) error {
	return Ranges(ctx, n, grain, func(_, lo, hi int) error {
		for i := lo; i < hi; i++ {
			if err := check(i); err != nil {
				return err
			}
		}
		return nil
	})
}

// All runs independent tasks and returns the error of the first that has one.
func All(tasks ...func() error) error {
	return For(context.Background(), len(tasks), func(_, i int) error { return tasks[i]() })
}

// A Pool gives each worker its own workspace, made at first use and kept from
// one loop to the next.
type Pool[W any] struct {
	create func() *W
	spaces []*W
}

// NewPool returns a pool of workspaces made by create.
func NewPool[W any](create func() *W) *Pool[W] {
	return &Pool[W]{create: create, spaces: make([]*W, Workers())}
}

// For is the package's For with the worker's workspace.
func (p *Pool[W]) For(ctx context.Context, n int, body func(w *W, i int) error) error {
	return run(ctx, len(p.spaces), n, func(worker, i int) error {
		if p.spaces[worker] == nil {
			p.spaces[worker] = p.create()
		}
		return body(p.spaces[worker], i)
	})
}

// loop is the state that the workers of one For share.
type loop struct {
	next    atomic.Int64
	stopped atomic.Bool

	mu       sync.Mutex
	err      error
	errIndex int
	panicked any
}

func run(ctx context.Context, workers, n int, body func(worker, i int) error) error {
	var l loop
	var wg sync.WaitGroup
	for worker := 1; worker < min(workers, n); worker++ {
		wg.Go(func() {
			defer l.catch()
			l.work(ctx, worker, n, body)
		})
	}
	func() {
		defer wg.Wait()
		defer l.stopped.Store(true)
		l.work(ctx, 0, n, body)
	}()
	if l.panicked != nil {
		panic(l.panicked)
	}
	return l.err
}

func (l *loop) work(ctx context.Context, worker, n int, body func(worker, i int) error) {
	for !l.stopped.Load() {
		i := int(l.next.Add(1) - 1)
		if i >= n {
			return
		}
		err := ctx.Err()
		if err == nil {
			err = body(worker, i)
		}
		if err != nil {
			l.fail(i, err)
		}
	}
}

func (l *loop) fail(i int, err error) {
	l.stopped.Store(true)
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.err == nil || i < l.errIndex {
		l.err, l.errIndex = err, i
	}
}

func (l *loop) catch() {
	if p := recover(); p != nil {
		l.stopped.Store(true)
		l.mu.Lock()
		defer l.mu.Unlock()
		l.panicked = p
	}
}
