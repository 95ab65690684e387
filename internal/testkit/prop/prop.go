// Package prop runs property tests with a fixed seed and in both precisions.
package prop

import (
	"flag"
	"math/rand/v2"
	"runtime"
	"sync"
	"testing"

	"pgregory.net/rapid"

	"github.com/swell/swell/internal/base/num"
)

// setDefaults makes rapid repeatable and quick, unless the command line says
// otherwise.
var setDefaults = sync.OnceFunc(func() {
	defaults := map[string]string{"rapid.seed": "1", "rapid.checks": "30", "rapid.nofailfile": "true"}
	flag.Visit(func(f *flag.Flag) { delete(defaults, f.Name) })
	for name, value := range defaults {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
})

// Check runs a property's float32 and float64 instances as subtests.
func Check(t *testing.T, single, double func(*rapid.T)) {
	t.Helper()
	setDefaults()
	Both(t, rapid.MakeCheck(single), rapid.MakeCheck(double))
}

// Both runs a test's float32 and float64 instances as subtests.
func Both(t *testing.T, single, double func(*testing.T)) {
	t.Helper()
	t.Run("float32", single)
	t.Run("float64", double)
}

// Rand returns a generator seeded by a draw, for bulk data that need not shrink.
func Rand(t *rapid.T) *rand.Rand {
	return rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
}

// Vector returns n values from [-1, 1).
func Vector[F num.Float](r *rand.Rand, n int) []F {
	x := make([]F, n)
	for i := range x {
		x[i] = F(2*r.Float64() - 1)
	}
	return x
}

// WithWorkers calls f while GOMAXPROCS is n.
func WithWorkers(n int, f func()) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(n))
	f()
}

// Once runs a property that has one precision only, such as a rate of convergence.
func Once(t *testing.T, property func(*rapid.T)) {
	t.Helper()
	setDefaults()
	rapid.Check(t, property)
}
