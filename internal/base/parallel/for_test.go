package parallel_test

import (
	"context"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/testkit/prop"
)

func withAnyWorkers(t *testing.T, test func(*testing.T)) {
	for _, workers := range []int{1, 2, 5} {
		prop.WithWorkers(workers, func() { t.Run(fmt.Sprint(workers), test) })
	}
}

func TestRangesCoverEachItemOnce(t *testing.T) {
	withAnyWorkers(t, func(t *testing.T) {
		const grain = 7
		for _, n := range []int{0, 1, grain, grain + 1, 500} {
			calls, busy := make([]int, n), make([]atomic.Bool, parallel.Workers())
			count := func(lo, hi int) {
				assert.Zero(t, lo%grain)
				for i := lo; i < hi; i++ {
					calls[i]++
				}
			}
			require.NoError(t, parallel.Ranges(t.Context(), n, grain, func(worker, lo, hi int) error {
				assert.False(t, busy[worker].Swap(true))
				defer busy[worker].Store(false)
				runtime.Gosched()
				count(lo, hi)
				return nil
			}))
			parallel.Do(n, grain, count)
			assert.Equal(t, slices.Repeat([]int{2}, n), calls)
		}
	})
}

func TestTheLowestErrorWins(t *testing.T) {
	withAnyWorkers(t, func(t *testing.T) {
		failFrom40 := func(i int) error {
			if runtime.Gosched(); i >= 40 {
				return fmt.Errorf("item %d", i)
			}
			return nil
		}
		for range 50 {
			require.EqualError(t, parallel.Check(t.Context(), 1000, 3, failFrom40), "item 40")
			require.EqualError(t, parallel.All(func() error { return failFrom40(41) }, func() error { return failFrom40(42) }), "item 41")
		}
	})
}

func TestCancellationStopsTheLoop(t *testing.T) {
	withAnyWorkers(t, func(t *testing.T) {
		ctx, cancel := context.WithCancel(t.Context())
		var calls atomic.Int64
		err := parallel.For(ctx, 1000, func(_, _ int) error {
			cancel()
			calls.Add(1)
			return nil
		})
		assert.ErrorIs(t, err, context.Canceled)
		assert.LessOrEqual(t, int(calls.Load()), parallel.Workers())
	})
}

func TestAPanicOfAnyWorkerReachesTheCaller(t *testing.T) {
	withAnyWorkers(t, func(t *testing.T) {
		for culprit := range parallel.Workers() {
			var started sync.WaitGroup // so that each worker takes one item
			started.Add(parallel.Workers())
			assert.PanicsWithValue(t, culprit, func() {
				_ = parallel.For(t.Context(), parallel.Workers(), func(worker, _ int) error {
					started.Done()
					if started.Wait(); worker == culprit {
						panic(worker)
					}
					return nil
				})
			})
		}
	})
}

func TestPoolKeepsAWorkspaceForEachWorker(t *testing.T) {
	withAnyWorkers(t, func(t *testing.T) {
		made := make(chan *int, 1000)
		pool := parallel.NewPool(func() *int {
			sum := new(int)
			made <- sum
			return sum
		})
		for range 3 {
			require.NoError(t, pool.For(t.Context(), 100, func(sum *int, i int) error {
				*sum += i
				runtime.Gosched()
				return nil
			}))
		}
		assert.LessOrEqual(t, len(made), parallel.Workers())
		close(made)
		total := 0
		for sum := range made {
			total += *sum
		}
		assert.Equal(t, 3*4950, total)
	})
}
