package simd

import (
	"unsafe"

	"github.com/swell/swell/internal/base/num"
)

// vectorBytes is the width of the interleaved arrays, whatever the processor's.
const vectorBytes = 64

// Lanes returns how many numbers the element kernels interleave.
func Lanes[F num.Float]() int {
	if num.Single[F]() {
		return vectorBytes / 4
	}
	return vectorBytes / 8
}

// Aligned returns n zeros that start on a cache line.
func Aligned[F num.Float](n int) []F {
	s := num.Make[F](n + Lanes[F]())
	skip := int(-uintptr(unsafe.Pointer(&s[0])) % vectorBytes / unsafe.Sizeof(s[0]))
	return s[skip : skip+n : skip+n]
}

// Streams are the starts of arrays that will be needed next. A kernel fetches them
// into the cache while it computes, about as far as its own vectors are long.
type Streams[F num.Float] [5]*F

// Cells lists the 7, 12 or 18 nodes of some triangles in turn.
type Cells struct {
	Nodes []int32
	Each  int
}

// An Operand is a vector x with the vector Y to which its product is added. They
// are stored by node and lane, and x comes in two pieces: its first nodes, and the
// rest. The nodes of cells must lie within both, which is not checked.
type Operand[F num.Float] struct{ Y, Border, Inside []F }

// AddElements adds the product with one element matrix on several triangles, in
// every lane.
//
// The matrix is symmetric and maps constants to zero. It is given by entry and lane, as
// the rows of its lower triangle without the first node. It acts on the differences from
// that node, so that constants give exactly zero.
func AddElements[F num.Float](v *Operand[F], matrix []F, c Cells, ahead *Streams[F]) {
	need(len(matrix) >= c.Each*(c.Each-1)/2*Lanes[F]())
	count, border, cells := len(c.Nodes)/c.Each, len(v.Border)/Lanes[F](), unsafe.SliceData(c.Nodes)
	switch {
	case level == levelGo:
		addElementsGo(v, matrix, c)
	case c.Each == 7:
		addElements7Asm(variant[F](), count, border, cells, data(matrix), data(v.Y), data(v.Border), data(v.Inside), pointer(ahead))
	case c.Each == 12:
		addElements12Asm(variant[F](), count, border, cells, data(matrix), data(v.Y), data(v.Border), data(v.Inside), pointer(ahead))
	default:
		need(c.Each == 18)
		addElements18Asm(variant[F](), count, border, cells, data(matrix), data(v.Y), data(v.Border), data(v.Inside), pointer(ahead))
	}
}

// AddCoupling is [AddElements] for the terms between two components. The matrix
// takes the second to the first, and its transpose the first to the second. It is
// the whole square without the first node, by rows.
func AddCoupling[F num.Float](u, v *Operand[F], matrix []F, c Cells) {
	need(len(matrix) >= (c.Each-1)*(c.Each-1)*Lanes[F]() && len(u.Border) == len(v.Border))
	count, border, cells := len(c.Nodes)/c.Each, len(u.Border)/Lanes[F](), unsafe.SliceData(c.Nodes)
	switch {
	case level == levelGo:
		addCouplingGo(u, v, matrix, c)
	case c.Each == 7:
		addCoupling7Asm(variant[F](), count, border, cells, data(matrix), data(u.Y), data(u.Border), data(u.Inside), data(v.Y), data(v.Border), data(v.Inside))
	case c.Each == 12:
		addCoupling12Asm(variant[F](), count, border, cells, data(matrix), data(u.Y), data(u.Border), data(u.Inside), data(v.Y), data(v.Border), data(v.Inside))
	default:
		need(c.Each == 18)
		addCoupling18Asm(variant[F](), count, border, cells, data(matrix), data(u.Y), data(u.Border), data(u.Inside), data(v.Y), data(v.Border), data(v.Inside))
	}
}
