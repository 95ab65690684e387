package dense

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/testkit/prop"
)

// measure times a call of so many operations at each level. The calls include
// restoring their input.
func measure[F num.Float](b *testing.B, size string, flops float64, call func()) {
	eachLevel(func(level string) {
		b.Run(fmt.Sprintf("%s/%s/%s", num.Name[F](), size, level), func(b *testing.B) {
			for b.Loop() {
				call()
			}
			b.ReportMetric(flops*float64(b.N)/float64(b.Elapsed()), "Gflop/s")
		})
	})
}

func BenchmarkLDL(b *testing.B)        { benchLDL[float32](b); benchLDL[float64](b) }
func BenchmarkSubstitute(b *testing.B) { benchSubstitute[float32](b); benchSubstitute[float64](b) }
func BenchmarkLU(b *testing.B)         { benchLU[float32](b); benchLU[float64](b) }

func cube(n int) float64 { return float64(n) * float64(n) * float64(n) }

func benchLDL[F num.Float](b *testing.B) {
	for _, size := range [][2]int{{21, 6}, {45, 15}, {81, 30}, {150, 80}, {250, 120}, {300, 150}, {3000, 1500}} {
		n, pivots := size[0], size[1]
		original, a := front[F](rand.New(rand.NewPCG(1, 2)), n, n), make([]F, n*n)
		var work []F
		measure[F](b, fmt.Sprintf("%dof%d", pivots, n), (cube(n)-cube(n-pivots))/3, func() {
			copy(a, original)
			LDL(a, n, n, pivots, &work)
		})
	}
}

func benchSubstitute[F num.Float](b *testing.B) {
	const n, pivots = 81, 30
	r := rand.New(rand.NewPCG(1, 2))
	a, rhs, x := front[F](r, n, n), prop.Vector[F](r, n), make([]F, n)
	LDL(a, n, n, pivots, new([]F))
	const flops = pivots * (2*n - pivots)
	measure[F](b, "forward", flops, func() { copy(x, rhs); ForwardSubstitute(a, n, n, pivots, x) })
	measure[F](b, "back", flops, func() { copy(x, rhs); BackSubstitute(a, n, n, pivots, x) })
}

func benchLU[F num.Float](b *testing.B) {
	for _, n := range []int{30, 100, 400} {
		a := prop.Vector[F](rand.New(rand.NewPCG(1, 2)), n*n)
		var lu LU[F]
		measure[F](b, fmt.Sprint("n=", n), 2*cube(n)/3, func() {
			if err := lu.Factor(a, n); err != nil {
				b.Error(err)
			}
		})
	}
}
