package dense

import (
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/simd"
)

func TestComplexLDLAgreesWithPlainElimination(t *testing.T) {
	for _, level := range simd.Levels() {
		restore := simd.Limit(level)
		for _, size := range [][2]int{{1, 1}, {5, 2}, {33, 32}, {64, 64}, {70, 37}, {135, 67}} {
			checkComplexLDL[float32](t, size[0], size[1])
			checkComplexLDL[float64](t, size[0], size[1])
		}
		restore()
	}
}

func checkComplexLDL[F num.Float](t *testing.T, n, pivots int) {
	random := rand.New(rand.NewPCG(3, 4))
	re, im, want := make([]F, n*n), make([]F, n*n), make([]complex128, n*n)
	for k := range want {
		re[k], im[k] = F(random.NormFloat64()), F(random.NormFloat64())
		if k%(n+1) == 0 {
			im[k] += F(n + 3)
		}
		want[k] = complex(float64(re[k]), float64(im[k]))
	}
	for p := range pivots {
		for i := p + 1; i < n; i++ {
			u := want[p*n+i] / want[p*n+p]
			for j := i; j < n; j++ {
				want[i*n+j] -= u * want[p*n+j]
			}
			want[p*n+i] = u
		}
	}
	parallelRe, parallelIm := slices.Clone(re), slices.Clone(im)
	ComplexLDL(re, im, n, n, pivots, new([]F))
	require.NoError(t, ComplexLDLParallel(t.Context(), parallelRe, parallelIm, n, n, pivots, new([]F)))
	for i := range n {
		for k := i*n + i; k < (i+1)*n; k++ {
			got := complex(float64(re[k]), float64(im[k]))
			if !(cmplx.Abs(got-want[k]) < 50*num.Eps[F]()*(1+cmplx.Abs(want[k]))) || re[k] != parallelRe[k] || im[k] != parallelIm[k] {
				t.Fatalf("order %d, entry (%d, %d): got %v, want %v", n, i, k-i*n, got, want[k])
			}
		}
	}
}
