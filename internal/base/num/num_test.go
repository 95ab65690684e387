package num_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/testkit/prop"
)

func TestScalars(t *testing.T) { prop.Both(t, scalars[float32], scalars[float64]) }

func scalars[F num.Float](t *testing.T) {
	assert.Equal(t, fmt.Sprintf("%T", F(0)), num.Name[F]())
	eps := F(num.Eps[F]())
	assert.Greater(t, 1+eps, F(1))
	assert.Equal(t, F(1), 1+eps/2)
	assert.Equal(t, F(1.5), num.Sqrt(num.Abs(F(-2.25))))
	for _, bad := range num.Convert[F]([]float64{math.NaN(), math.Inf(1), math.Inf(-1)}) {
		assert.False(t, num.Positive(bad))
		assert.Equal(t, 1, num.FirstNonFinite([]F{0, bad, bad}))
	}
	assert.Equal(t, -1, num.FirstNonFinite([]F{0, -math.MaxFloat32, math.SmallestNonzeroFloat32}))
	assert.True(t, num.Positive(F(math.SmallestNonzeroFloat32)))
	assert.False(t, num.Positive(F(0)))
}

func TestSlicesReuseStorage(t *testing.T) {
	s := num.Filled(3, 7)
	assert.Equal(t, []int{7, 7, 7}, num.Resize(s[:1], 3))
	assert.Equal(t, []int{0, 0, 0, 0}, num.Zeros(s, 4))
	assert.Equal(t, []int{0, 0}, num.Zeros(s[:1], 2))
	assert.Equal(t, []int{0, 0, 7}, s)
}
