//go:build slow

package main

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// finestLevel returns the largest 1/H to run: SWELL_FINEST, or 128.
func finestLevel(t *testing.T) int {
	n, err := strconv.Atoi(cmp.Or(os.Getenv("SWELL_FINEST"), "128"))
	require.NoError(t, err, "SWELL_FINEST")
	require.True(t, 32 <= n && n <= 512, "SWELL_FINEST must be from 32 to 512")
	return n
}

// Augmenting moves these errors by less than 0.1 %, so they hold for either kind.
var leapfrogColumns = []column{
	{"leapfrog m=2", "iterative_leapfrog", 2, true, map[int]float64{
		32: 1.35095e-3, 64: 6.96820e-4, 128: 3.80683e-4, 256: 2.35217e-4, 512: 1.75244e-4,
	}},
	{"leapfrog m=3", "iterative_leapfrog", 3, true, map[int]float64{
		32: 1.32771e-3, 64: 6.65340e-4, 128: 3.36544e-4, 256: 1.71977e-4, 512: 8.92752e-5,
	}},
}

func TestThesisTable(t *testing.T) {
	for n := 4; n <= finestLevel(t); n *= 2 {
		for _, c := range lumpedColumns {
			c.check(t, n, 4097)
		}
		for _, c := range leapfrogColumns {
			if n >= 32 {
				c.check(t, n, 32*n+1) // more samples move the error by about 0.01 %
			}
		}
	}
}

// Steps this short on a graded mesh lose the rate if a scheme solves for the next
// value and not for the increment.
func TestCrankNicolsonKeepsItsRate(t *testing.T) {
	fine := min(finestLevel(t), 64)
	for _, integrator := range []string{"direct_crank_nicolson", "iterative_crank_nicolson"} {
		t.Run(integrator, func(t *testing.T) {
			var h1s, l2s [2]float64
			for k, n := range []int{fine / 2, fine} {
				out := mustRun(t, fmt.Sprintf(`{"experiment": "refined_standard_l_shaped", "offline": {"mesh_resolution": %v},
					"online": {"integrator": %q, "end_time": 0.5, "sample_count": 4097, "load_quadrature_strength": 2,
						"iterative_tolerance": 1e-10}}`, 1/float64(n), integrator))
				h1s[k], l2s[k] = h1(t, out), *out.Online.Result.Error.L2
			}
			t.Logf("H = 1/%d and 1/%d: h1 %.5e, l2 %.5e", fine/2, fine, h1s, l2s)
			// The H¹ rate comes down to 1 from above, as in the thesis's table.
			assert.Greater(t, math.Log2(h1s[0]/h1s[1]), 0.95)
			assert.InDelta(t, 2, math.Log2(l2s[0]/l2s[1]), 0.2)
		})
	}
}
