package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// moveRuns returns the kernel that turns runs into interleaved nodes, or back. It
// transposes blocks of four nodes and four lanes. The last block of a run may
// overlap the one before it.
func moveRuns(gather bool) func(*emitter) {
	return func(e *emitter) {
		nodes, starts := param("nodes"), param("starts")
		e.whileAtLeast(constant(uint64(interleaved/e.size)), 4, func() {
			e.moveFourRuns(gather, nodes, starts)
			build.ADDQ(imm(4*e.size), nodes)
			build.ADDQ(imm(16), starts)
		})
	}
}

// The vector registers of moveRuns: two blocks of four, and the lanes that run backward.
const blockA, blockB, backward = 0, 4, 8

func (e *emitter) moveFourRuns(gather bool, nodes, starts reg.Register) {
	if build.VMOVDQU(at(starts, 0), xmm(backward)); !e.single() {
		build.VPMOVSXDQ(xmm(backward), ymm(backward))
	}
	last := param("length")
	build.SUBQ(imm(4), last)
	// A block's four values in lane i begin at from[i] + j·direction[i], for j from
	// last down to 0.
	var from, direction [4]reg.Register
	for i := range from {
		start, sign, shift := build.GP64(), build.GP64(), clone(last)
		build.MOVLQSX(at(starts, 4*i), start)
		build.MOVQ(start, sign)
		build.SARQ(operand.U8(63), sign)
		build.XORQ(sign, start)
		build.ANDQ(sign, shift)
		build.ADDQ(shift, start)
		build.ORQ(imm(1), sign)
		from[i], direction[i] = address(e.element(param("runs"), start)), sign
	}
	top, done := e.newLabel(), e.newLabel()
	place(top)
	row := clone(last)
	build.SHLQ(operand.U8(6), row)
	inNodes := func(i int) op { return operand.Mem{Base: nodes, Index: row, Scale: 1, Disp: i * interleaved} }
	inRuns := func(i int) op {
		offset := clone(last)
		build.IMULQ(direction[i], offset)
		return e.element(from[i], offset)
	}
	source, target, first, second := inNodes, inRuns, e.reverse, e.transpose
	if gather {
		source, target, first, second = target, source, second, first
	}
	for i := range 4 {
		e.move(source(i), e.quad(blockA+i))
	}
	second(first(blockA))
	for i := range 4 {
		e.move(e.quad(blockB+i), target(i))
	}
	build.TESTQ(last, last)
	build.JEQ(done)
	build.SUBQ(imm(4), last)
	build.JGE(top)
	build.XORQ(last, last)
	build.JMP(top)
	place(done)
}

// reverse turns over the backward lanes of a block, and returns the other block,
// which has the result.
func (e *emitter) reverse(block int) int {
	other := blockA + blockB - block
	for i := range 4 {
		pick(e, build.VBLENDVPS, build.VBLENDVPD)(e.quad(backward), e.quad(block+3-i), e.quad(block+i), e.quad(other+i))
	}
	return other
}

// transpose transposes a block in place, by way of the other, and returns it.
func (e *emitter) transpose(block int) int {
	other := blockA + blockB - block
	for i := 0; i < 4; i += 2 {
		pick(e, build.VUNPCKLPS, build.VUNPCKLPD)(e.quad(block+i+1), e.quad(block+i), e.quad(other+i))
		pick(e, build.VUNPCKHPS, build.VUNPCKHPD)(e.quad(block+i+1), e.quad(block+i), e.quad(other+i+1))
	}
	for i := range 2 {
		lower, upper := e.quad(other+i), e.quad(other+2+i)
		if e.single() {
			build.VUNPCKLPD(upper, lower, e.quad(block+2*i))
			build.VUNPCKHPD(upper, lower, e.quad(block+2*i+1))
		} else {
			build.VPERM2F128(operand.U8(0x20), upper, lower, e.quad(block+i))
			build.VPERM2F128(operand.U8(0x31), upper, lower, e.quad(block+2+i))
		}
	}
	return block
}
