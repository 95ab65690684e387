package parallel_test

import (
	"runtime"
	"slices"
	"strconv"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/swell/swell/internal/base/parallel"
)

// Each round reads what other parts wrote in the one before, which gives the race
// detector something to find. The pauses let helpers fall asleep.
func TestTeamRunsEachPartOnceARound(t *testing.T) {
	withAnyWorkers(t, func(t *testing.T) {
		const rounds = 3000
		for _, parts := range []int{0, 1, 2, 7} {
			team, old, next := parallel.NewTeam(parts), make([]int, parts), make([]int, parts)
			for round := range rounds {
				clear(next)
				team.Run(func(part int) {
					if next[part] += old[(part+1)%parts] + 1; round%100 == 0 {
						runtime.Gosched()
					}
				})
				if old, next = next, old; round%1000 == 0 {
					time.Sleep(2 * time.Millisecond)
				}
			}
			team.Close()
			assert.Equal(t, slices.Repeat([]int{rounds}, parts), old)
		}
	})
}

func TestTeamWakesItsHelpers(t *testing.T) {
	if min(parallel.Workers(), runtime.NumCPU()) < 2 || parallel.CPUQuota() < 1.5 {
		t.Skip("a team has no helpers on one processor")
	}
	team := parallel.NewTeam(2)
	defer team.Close()
	for range 5 {
		time.Sleep(5 * time.Millisecond)
		meeting, met := make(chan int), 0
		team.Run(func(part int) { // returns only if the two parts run at once
			if part == 0 {
				meeting <- 1
			} else {
				met = <-meeting
				time.Sleep(5 * time.Millisecond) // The caller blocks, and must be woken too.
			}
		})
		assert.Equal(t, 1, met)
	}
}

func TestTeamPassesOnAPanic(t *testing.T) {
	withAnyWorkers(t, func(t *testing.T) {
		for culprit := range 4 {
			team := parallel.NewTeam(4)
			assert.PanicsWithValue(t, culprit, func() {
				team.Run(func(part int) {
					if runtime.Gosched(); part == culprit {
						panic(part)
					}
				})
			})
			team.Close()
		}
	})
}

func TestTeamDoesNotAllocate(t *testing.T) {
	team := parallel.NewTeam(4)
	defer team.Close()
	var calls atomic.Int64
	body := func(int) { calls.Add(1) }
	assert.Zero(t, testing.AllocsPerRun(99, func() { team.Run(body) }))
	assert.EqualValues(t, 400, calls.Load())
}

// The two parts take no time, or about as long as a small time step.
func BenchmarkTeam(b *testing.B) {
	for _, terms := range []int{0, 25_000} {
		b.Run(strconv.Itoa(terms), func(b *testing.B) {
			team := parallel.NewTeam(2)
			defer team.Close()
			var sums [2][16]float64
			body := func(part int) {
				var sum float64
				for i := range terms {
					sum += float64(i)
				}
				sums[part][0] = sum
			}
			for b.Loop() {
				team.Run(body)
			}
		})
	}
}
