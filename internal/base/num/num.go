// Package num holds what generic numerical code needs to know about float32
// and float64.
package num

import (
	"math"
	"unsafe"
)

// Float is the set of supported precisions.
type Float interface{ float32 | float64 }

// Single reports whether F is float32. It compiles to a constant.
func Single[F Float]() bool {
	var x F
	return unsafe.Sizeof(x) == 4
}

// Name returns "float32" or "float64".
func Name[F Float]() string {
	if Single[F]() {
		return "float32"
	}
	return "float64"
}

// Eps returns the gap between 1 and the next larger value of F.
func Eps[F Float]() float64 {
	if Single[F]() {
		return 0x1p-23
	}
	return 0x1p-52
}

// Abs returns |x|.
func Abs[F Float](x F) F { return F(math.Abs(float64(x))) }

// Sqrt returns √x.
func Sqrt[F Float](x F) F { return F(math.Sqrt(float64(x))) }

// Finite reports whether x is neither NaN nor infinite.
func Finite[F Float](x F) bool { return x*0 == 0 }

// Positive reports whether x is finite and above zero.
func Positive[F Float](x F) bool { return x > 0 && Finite(x) }

// FirstNonFinite returns the index of the first NaN or infinity in x, or -1.
func FirstNonFinite[F Float](x []F) int {
	for i, v := range x {
		if !Finite(v) {
			return i
		}
	}
	return -1
}

// Convert returns a copy of x in the precision To.
func Convert[To, From Float](x []From) []To {
	y := make([]To, len(x))
	for i, v := range x {
		y[i] = To(v)
	}
	return y
}
