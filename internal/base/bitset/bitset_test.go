package bitset_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/swell/swell/internal/base/bitset"
)

func TestDrainSortsAndEmpties(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	var set bitset.Set
	for range 200 {
		var added []int32
		for range r.IntN(4) { // room is also reserved while the set has members
			n := 1 + r.IntN(1<<r.IntN(13))
			set.Reserve(n)
			for k := range r.IntN(100) {
				i := int32(n - 1 - min(k, 1)*r.IntN(n))
				set.Add(i)
				added = append(added, i)
			}
		}
		slices.Sort(added)
		require.Equal(t, append([]int32{-1}, slices.Compact(added)...), set.Drain([]int32{-1}))
	}
}
