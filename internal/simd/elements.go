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

// AddElements adds to y the product of x with one element matrix on several triangles,
// in every lane. The vectors are stored by node and lane, and cells lists the 7, 12 or 18
// nodes of each triangle in turn; they must lie within the vectors, which is not checked.
//
// The matrix is symmetric and maps constants to zero. It is given by entry and lane, as
// the rows of its lower triangle without the first node. It acts on the differences from
// that node, so that constants give exactly zero.
func AddElements[F num.Float](y, x, matrix []F, cells []int32, nodes int) {
	need(len(y) >= len(x) && len(matrix) >= nodes*(nodes-1)/2*Lanes[F]())
	count := len(cells) / nodes
	switch {
	case level == levelGo:
		addElementsGo(y, x, matrix, cells, nodes)
	case nodes == 7:
		addElements7Asm(variant[F](), count, data(y), data(x), data(matrix), unsafe.SliceData(cells))
	case nodes == 12:
		addElements12Asm(variant[F](), count, data(y), data(x), data(matrix), unsafe.SliceData(cells))
	default:
		need(nodes == 18)
		addElements18Asm(variant[F](), count, data(y), data(x), data(matrix), unsafe.SliceData(cells))
	}
}

// addElementsGo takes four lanes at a time, whose sums are independent of each other.
func addElementsGo[F num.Float](y, x, matrix []F, cells []int32, nodes int) {
	lanes := Lanes[F]()
	var rise, force [18][4]F
	for ; len(cells) >= nodes; cells = cells[nodes:] {
		for lane := 0; lane < lanes; lane += 4 {
			base := (*[4]F)(x[int(cells[0])*lanes+lane:])
			entry := lane
			for a := 1; a < nodes; a++ {
				u := (*[4]F)(x[int(cells[a])*lanes+lane:])
				u0, u1, u2, u3 := u[0]-base[0], u[1]-base[1], u[2]-base[2], u[3]-base[3]
				var s0, s1, s2, s3 F
				for b := 1; b < a; b++ {
					k, r, f := (*[4]F)(matrix[entry:entry+4]), &rise[b], &force[b]
					s0, s1, s2, s3 = s0+k[0]*r[0], s1+k[1]*r[1], s2+k[2]*r[2], s3+k[3]*r[3]
					f[0], f[1], f[2], f[3] = f[0]+k[0]*u0, f[1]+k[1]*u1, f[2]+k[2]*u2, f[3]+k[3]*u3
					entry += lanes
				}
				k := (*[4]F)(matrix[entry : entry+4])
				rise[a], force[a] = [4]F{u0, u1, u2, u3}, [4]F{s0 + k[0]*u0, s1 + k[1]*u1, s2 + k[2]*u2, s3 + k[3]*u3}
				entry += lanes
			}
			var s0, s1, s2, s3 F
			for a := 1; a < nodes; a++ {
				f, to := &force[a], (*[4]F)(y[int(cells[a])*lanes+lane:])
				s0, s1, s2, s3 = s0+f[0], s1+f[1], s2+f[2], s3+f[3]
				to[0], to[1], to[2], to[3] = to[0]+f[0], to[1]+f[1], to[2]+f[2], to[3]+f[3]
			}
			to := (*[4]F)(y[int(cells[0])*lanes+lane:])
			to[0], to[1], to[2], to[3] = to[0]-s0, to[1]-s1, to[2]-s2, to[3]-s3
		}
	}
}

// Gather sets y[k] = x[indices[k]].
func Gather[F num.Float](y, x []F, indices []int32) {
	y = y[:len(indices)]
	for k, i := range indices {
		y[k] = x[i]
	}
}

// AddGathered adds x[indices[k]] to y[k].
func AddGathered[F num.Float](y, x []F, indices []int32) {
	y = y[:len(indices)]
	for k, i := range indices {
		y[k] += x[i]
	}
}
