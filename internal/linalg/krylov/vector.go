package krylov

import (
	"math"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/simd"
)

// dotBlock is the number of products summed in F before float64 takes over.
const dotBlock = 2048

// wellInRange reports whether x is far from underflow and overflow in float32.
func wellInRange(x float64) bool {
	x = math.Abs(x)
	return x > 0x1p-80 && x < 0x1p120
}

// Dot returns the product of x and y. In float32 it neither underflows nor
// overflows, and stays accurate on long vectors.
func Dot[F num.Float](x, y []F) float64 {
	var sum float64
	for lo := 0; lo < len(x); lo += dotBlock {
		hi := min(lo+dotBlock, len(x))
		sum += float64(simd.Dot(x[lo:hi], y[lo:hi]))
	}
	if !num.Single[F]() || wellInRange(sum) {
		return sum
	}
	sum = 0
	for i, v := range x {
		sum += float64(v) * float64(y[i])
	}
	return sum
}

// Norm returns the Euclidean norm of x, at any scale.
func Norm[F num.Float](x []F) float64 {
	sum := Dot(x, x)
	if num.Single[F]() || sum > 0x1p-900 && num.Finite(sum) {
		return math.Sqrt(sum)
	}
	factor := 0x1p-600
	if sum < 1 {
		factor = 0x1p600
	}
	sum = 0
	for _, v := range x {
		scaled := factor * float64(v)
		sum += scaled * scaled
	}
	return math.Sqrt(sum) / factor
}

// Scale sets dst = alpha x, even where alpha is beyond the range of F. The
// slices may be the same.
func Scale[F num.Float](dst []F, alpha float64, x []F) {
	if wellInRange(alpha) {
		simd.Scale(dst, F(alpha), x)
		return
	}
	for i, v := range x {
		dst[i] = F(alpha * float64(v))
	}
}

// unitFactor returns a power of two that brings norm close to 1.
func unitFactor(norm float64) float64 {
	_, exponent := math.Frexp(norm)
	return math.Ldexp(1, -min(max(exponent, -1000), 1000))
}

// isZero reports whether all of x is zero.
func isZero[F num.Float](x []F) bool {
	for _, v := range x {
		if v != 0 {
			return false
		}
	}
	return true
}
