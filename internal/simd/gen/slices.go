package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// addSlices gathers by broadcasts and blends, which are quicker than the gather
// instruction on most processors.
func addSlices(e *emitter) {
	rows, y, x, start := param("rows"), param("y"), param("x"), param("start")
	size, p := 4*(4+e.size), scaledIndex(at(start, 0), 1)
	slice := build.GP64()
	build.IMUL3Q(operand.U32(size), p, slice)
	build.ADDQ(param("slices"), slice)
	e.whileAtLeast(rows, 1, func() {
		count := scaledIndex(at(start, 4), 1)
		build.SUBQ(p, count)
		build.ADDQ(count, p)
		e.move(at(y, 0), e.quad(0))
		e.whileAtLeast(count, 1, func() {
			build.PREFETCHT0(at(slice, 2048))
			e.gatherFour(x, slice)
			e.addMul(at(slice, 16), e.quad(1), e.quad(0))
			build.ADDQ(imm(size), slice)
		})
		e.move(e.quad(0), at(y, 0))
		build.ADDQ(imm(4), start)
		build.ADDQ(imm(4*e.size), y)
	})
}

// gatherFour fills register 1 with the entries of x at four indices.
func (e *emitter) gatherFour(x, indices reg.Register) {
	for lane := range 4 {
		e.broadcast(e.element(x, scaledIndex(at(indices, 4*lane), 1)), e.quad(1+lane))
	}
	blend := pick(e, build.VBLENDPS, build.VBLENDPD)
	blend(operand.U8(0b0010), e.quad(2), e.quad(1), e.quad(1))
	blend(operand.U8(0b1000), e.quad(4), e.quad(3), e.quad(3))
	blend(operand.U8(0b1100), e.quad(3), e.quad(1), e.quad(1))
}
