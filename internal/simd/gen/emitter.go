package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

type op = operand.Op

// An emitter writes instructions for one precision and one vector width.
// Operands are in the assembler's order, with the destination last.
//
// Vector registers are numbered by hand, since avo's allocator would be free to
// give AVX2 code those that only AVX-512 has.
type emitter struct {
	name        string
	size, width int // bytes in a number and in a vector
	labels      int
}

func (e *emitter) single() bool { return e.size == 4 }
func (e *emitter) avx512() bool { return e.width == 64 }
func (e *emitter) lanes() int   { return e.width / e.size }

// vec returns vector register i at full width.
func (e *emitter) vec(i int) op { return register(i, e.width) }

func register(i, width int) op {
	spec := map[int]reg.Spec{16: reg.S128, 32: reg.S256, 64: reg.S512}[width]
	return reg.Vector.Lookup(reg.Index(i), spec)
}

func xmm(i int) op { return register(i, 16) }
func ymm(i int) op { return register(i, 32) }

func pick[T any](e *emitter, single, double T) T {
	if e.single() {
		return single
	}
	return double
}

func (e *emitter) move(from, to op)      { pick(e, build.VMOVUPS, build.VMOVUPD)(from, to) }
func (e *emitter) broadcast(from, to op) { pick(e, build.VBROADCASTSS, build.VBROADCASTSD)(from, to) }
func (e *emitter) add(a, b, to op)       { pick(e, build.VADDPS, build.VADDPD)(a, b, to) }
func (e *emitter) mul(a, b, to op)       { pick(e, build.VMULPS, build.VMULPD)(a, b, to) }

// sub sets to = b - a.
func (e *emitter) sub(a, b, to op) { pick(e, build.VSUBPS, build.VSUBPD)(a, b, to) }

// addMul sets to += a b.
func (e *emitter) addMul(a, b, to op) { pick(e, build.VFMADD231PS, build.VFMADD231PD)(a, b, to) }

// subMul sets to -= a b.
func (e *emitter) subMul(a, b, to op) { pick(e, build.VFNMADD231PS, build.VFNMADD231PD)(a, b, to) }

// zero clears the first n vector registers.
func (e *emitter) zero(n int) {
	for i := range n {
		build.VXORPS(xmm(i), xmm(i), xmm(i))
	}
}

// AVX2 keeps its mask in a vector register, and needs another to make it.
const maskVec, maskScratch = 15, 14

// setMask selects the first count lanes, count < 256, for masked loads and stores.
func (e *emitter) setMask(count reg.Register) {
	if e.avx512() {
		bits := build.GP64()
		build.MOVQ(operand.I32(-1), bits)
		build.BZHIQ(count, bits, bits)
		build.KMOVW(bits.As32(), reg.K1)
		return
	}
	build.VMOVQ(count, xmm(maskVec))
	pick(e, build.VPBROADCASTD, build.VPBROADCASTQ)(xmm(maskVec), ymm(maskVec))
	build.VMOVQ(constant(0x0706050403020100), xmm(maskScratch))
	e.widenBytes(maskScratch)
	pick(e, build.VPCMPGTD, build.VPCMPGTQ)(ymm(maskScratch), ymm(maskVec), ymm(maskVec))
}

// widenBytes turns the first bytes of register i into an integer per lane.
func (e *emitter) widenBytes(i int) { pick(e, build.VPMOVZXBD, build.VPMOVZXBQ)(xmm(i), e.vec(i)) }

// load reads a vector. If masked, the lanes outside the mask become zero.
func (e *emitter) load(from, to op, masked bool) {
	switch {
	case !masked:
		e.move(from, to)
	case e.avx512():
		pick(e, build.VMOVUPS_Z, build.VMOVUPD_Z)(from, reg.K1, to)
	default:
		pick(e, build.VMASKMOVPS, build.VMASKMOVPD)(from, ymm(maskVec), to)
	}
}

func (e *emitter) store(from, to op, masked bool) {
	switch {
	case !masked:
		e.move(from, to)
	case e.avx512():
		pick(e, build.VMOVUPS, build.VMOVUPD)(from, reg.K1, to)
	default:
		pick(e, build.VMASKMOVPS, build.VMASKMOVPD)(from, ymm(maskVec), to)
	}
}

// fold adds the parts of register i together until it is width bytes wide.
func (e *emitter) fold(i, width, scratch int) {
	if e.avx512() {
		build.VEXTRACTF64X4(operand.U8(1), e.vec(i), ymm(scratch))
		e.add(ymm(scratch), ymm(i), ymm(i))
	}
	if width == 16 {
		build.VEXTRACTF128(operand.U8(1), ymm(i), xmm(scratch))
		e.add(xmm(scratch), xmm(i), xmm(i))
	}
}

// sumFour leaves in the first four lanes of register 0 the sums of the 256-bit
// registers 0 to 3.
func (e *emitter) sumFour() {
	addPairs := pick(e, build.VHADDPS, build.VHADDPD)
	addPairs(ymm(1), ymm(0), ymm(0))
	addPairs(ymm(3), ymm(2), ymm(2))
	if e.single() {
		addPairs(ymm(2), ymm(0), ymm(0))
		build.VEXTRACTF128(operand.U8(1), ymm(0), xmm(1))
		e.add(xmm(1), xmm(0), xmm(0))
		return
	}
	build.VPERM2F128(operand.U8(0x21), ymm(2), ymm(0), ymm(1))
	build.VBLENDPD(operand.U8(0b1100), ymm(2), ymm(0), ymm(0))
	e.add(ymm(1), ymm(0), ymm(0))
}

// quad returns register i at the width of four numbers.
func (e *emitter) quad(i int) op { return register(i, 4*e.size) }

func (e *emitter) newLabel() operand.LabelRef {
	e.labels++
	return operand.LabelRef(fmt.Sprintf("%s_%d", e.name, e.labels))
}

func place(label operand.LabelRef) { build.Label(string(label)) }

// whileAtLeast repeats body, and takes step from count, while count ≥ step.
func (e *emitter) whileAtLeast(count reg.Register, step int, body func()) {
	top, done := e.newLabel(), e.newLabel()
	build.CMPQ(count, imm(step))
	build.JLT(done)
	place(top)
	body()
	build.SUBQ(imm(step), count)
	build.CMPQ(count, imm(step))
	build.JGE(top)
	place(done)
}

// ifAbove runs body if count > limit.
func (e *emitter) ifAbove(count reg.Register, limit int, body func()) {
	skip := e.newLabel()
	build.CMPQ(count, imm(limit))
	build.JLE(skip)
	body()
	place(skip)
}

// stride loads a parameter that counts numbers and converts it to bytes.
func (e *emitter) stride(name string) reg.Register {
	r := param(name)
	build.SHLQ(operand.U8(pick(e, 2, 3)), r)
	return r
}

// element addresses base[index].
func (e *emitter) element(base, index reg.Register) operand.Mem {
	return operand.Mem{Base: base, Index: index, Scale: uint8(e.size)}
}

func param(name string) reg.Register { return build.Load(build.Param(name), build.GP64()) }

func at(base reg.Register, offset int) operand.Mem { return operand.Mem{Base: base, Disp: offset} }

func imm(v int) op {
	if v < 128 {
		return operand.U8(v)
	}
	return operand.U32(v)
}

func constant(v uint64) reg.Register {
	r := build.GP64()
	build.MOVQ(operand.U64(v), r)
	return r
}

func clone(from reg.Register) reg.Register {
	r := build.GP64()
	build.MOVQ(from, r)
	return r
}

func address(m operand.Mem) reg.Register {
	r := build.GP64()
	build.LEAQ(m, r)
	return r
}

// rowStarts returns the addresses of n rows that lie stride bytes apart.
func rowStarts(first, stride reg.Register, n int) []reg.Register {
	rows := []reg.Register{first}
	for i := 1; i < n; i++ {
		rows = append(rows, address(operand.Mem{Base: rows[i-1], Index: stride, Scale: 1}))
	}
	return rows
}

// flushing returns the kernel that runs body with subnormal results flushed to
// zero. A field that dies away is full of them, and some processors take a hundred
// times longer over each.
func flushing(body func(*emitter)) func(*emitter) {
	const flushToZero = 1 << 15
	return func(e *emitter) {
		control := build.AllocLocal(8)
		build.VSTMXCSR(control)
		build.VSTMXCSR(control.Offset(4))
		build.ORL(operand.U32(flushToZero), control.Offset(4))
		build.VLDMXCSR(control.Offset(4))
		body(e)
		build.VLDMXCSR(control)
	}
}
