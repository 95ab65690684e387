package main

import (
	"math/bits"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const panelWidth = 32 // simd.PanelWidth

// scaledIndex loads an int32 and multiplies it by a power of two.
func scaledIndex(from operand.Mem, factor int) reg.Register {
	r := build.GP64()
	build.MOVLQSX(from, r)
	if factor > 1 {
		build.SHLQ(operand.U8(bits.TrailingZeros(uint(factor))), r)
	}
	return r
}

// panelRow spreads the terms over enough copies of dst to have eight
// independent sums.
func panelRow(e *emitter) {
	const sums = 8
	vectors := panelWidth / e.lanes()
	n, cols, vals, slot, panel := param("n"), param("cols"), param("vals"), param("slot"), param("panel")
	value := e.vec(sums)
	loop := func(copies int) {
		e.whileAtLeast(n, copies, func() {
			for i := range copies {
				col := scaledIndex(at(cols, 4*i), 1)
				row := scaledIndex(operand.Mem{Base: slot, Index: col, Scale: 4}, panelWidth*e.size)
				build.ADDQ(panel, row)
				e.broadcast(at(vals, i*e.size), value)
				for j := range vectors {
					e.addMul(at(row, j*e.width), value, e.vec(i*vectors+j))
				}
			}
			build.ADDQ(imm(4*copies), cols)
			build.ADDQ(imm(e.size*copies), vals)
		})
	}
	e.zero(sums)
	if vectors < sums {
		loop(sums / vectors)
	}
	loop(1)
	for half := sums / 2; half >= vectors; half /= 2 {
		for j := range half {
			e.add(e.vec(half+j), e.vec(j), e.vec(j))
		}
	}
	dst := param("dst")
	for j := range vectors {
		e.move(e.vec(j), at(dst, j*e.width))
	}
}

// Vector registers of symBlocks. A block fills one, two or four vectors, its
// parts; the sums for each part are in the first registers.
const (
	ownX      = 4  // per part, x_I[i] in the lanes of row i
	spreaders = 8  // per part, the permutation that gives ownX
	otherX    = 10 // x_J in the lanes of every row
	entries   = 11
	mirrored  = 12
)

// blockRow holds the registers of symBlocks.
type blockRow struct {
	*emitter
	y, x, col, p, block reg.Register
	stream              bool
}

func (e *emitter) blockParts() int { return 16 / e.lanes() }

func symBlocks(e *emitter)    { blockProduct(e, false) }
func streamBlocks(e *emitter) { blockProduct(e, true) }

func blockProduct(e *emitter, stream bool) {
	rows, start, own := param("rows"), param("start"), e.stride("first")
	build.SHLQ(operand.U8(2), own)
	b := blockRow{e, param("y"), param("x"), param("col"), scaledIndex(at(start, 0), 1), scaledIndex(at(start, 0), 16*e.size), stream}
	build.ADDQ(param("blocks"), b.block)
	b.makeSpreaders()
	e.whileAtLeast(rows, 1, func() {
		e.zero(e.blockParts())
		b.spread(operand.Mem{Base: b.x, Index: own, Scale: 1})
		b.blocksUntil(at(start, 4), true)
		b.blocksUntil(at(start, 8), false)
		b.sumRows()
		e.addQuad(0, operand.Mem{Base: b.y, Index: own, Scale: 1})
		build.ADDQ(imm(8), start)
		build.ADDQ(imm(4*e.size), own)
	})
}

func (e *emitter) addQuad(i int, to op) {
	e.add(to, e.quad(i), e.quad(i))
	e.move(e.quad(i), to)
}

func (b blockRow) makeSpreaders() {
	if b.lanes() == 4 {
		return
	}
	rowOfEntry := [2]uint64{0x0101010100000000, 0x0303030302020202}
	for part := range b.blockParts() {
		r := spreaders + part
		build.VMOVQ(constant(rowOfEntry[part]), xmm(r))
		if b.lanes() == 16 {
			build.VPINSRQ(operand.U8(1), constant(rowOfEntry[1]), xmm(r), xmm(r))
		}
		b.widenBytes(r)
	}
}

// spread fills ownX from the four numbers at x.
func (b blockRow) spread(x operand.Mem) {
	if b.lanes() == 4 {
		for i := range 4 {
			b.broadcast(x.Offset(i*b.size), b.vec(ownX+i))
		}
		return
	}
	b.move(x, b.quad(otherX))
	for part := range b.blockParts() {
		pick(b.emitter, build.VPERMPS, build.VPERMPD)(b.vec(otherX), b.vec(spreaders+part), b.vec(ownX+part))
	}
}

// repeat fills otherX with copies of the four numbers at x.
func (b blockRow) repeat(x op) {
	switch {
	case b.avx512():
		pick(b.emitter, build.VBROADCASTF32X4, build.VBROADCASTF64X4)(x, b.vec(otherX))
	case b.single():
		build.VBROADCASTF128(x, b.vec(otherX))
	default:
		b.move(x, b.vec(otherX))
	}
}

func (b blockRow) blocksUntil(bound operand.Mem, twoSided bool) {
	top, done := b.newLabel(), b.newLabel()
	end := scaledIndex(bound, 1)
	build.CMPQ(b.p, end)
	build.JGE(done)
	place(top)
	for line := 0; b.stream && line < 16*b.size; line += 64 {
		build.PREFETCHNTA(at(b.block, 1024+line))
	}
	b.multiplyBlock(twoSided)
	build.ADDQ(imm(16*b.size), b.block)
	build.INCQ(b.p)
	build.CMPQ(b.p, end)
	build.JLT(top)
	place(done)
}

func (b blockRow) multiplyBlock(twoSided bool) {
	other := scaledIndex(operand.Mem{Base: b.col, Index: b.p, Scale: 4}, 4*b.size)
	b.repeat(operand.Mem{Base: b.x, Index: other, Scale: 1})
	for part := range b.blockParts() {
		b.move(at(b.block, part*b.width), b.vec(entries))
		b.addMul(b.vec(entries), b.vec(otherX), b.vec(part))
		switch {
		case twoSided && part == 0:
			b.mul(b.vec(entries), b.vec(ownX), b.vec(mirrored))
		case twoSided:
			b.addMul(b.vec(entries), b.vec(ownX+part), b.vec(mirrored))
		}
	}
	if twoSided {
		b.fold(mirrored, 4*b.size, entries)
		b.addQuad(mirrored, operand.Mem{Base: b.y, Index: other, Scale: 1})
	}
}

// sumRows leaves the four rows' sums in the first lanes of register 0.
func (b blockRow) sumRows() {
	if b.avx512() {
		if !b.single() {
			build.VEXTRACTF64X4(operand.U8(1), b.vec(1), ymm(3))
			b.move(ymm(1), ymm(2))
		}
		build.VEXTRACTF64X4(operand.U8(1), b.vec(0), ymm(1))
	}
	if !b.single() {
		b.sumFour()
		return
	}
	build.VHADDPS(ymm(1), ymm(0), ymm(0))
	build.VHADDPS(ymm(0), ymm(0), ymm(0)) // rows 0 2 0 2 | 1 3 1 3
	build.VEXTRACTF128(operand.U8(1), ymm(0), xmm(1))
	build.VUNPCKLPS(xmm(1), xmm(0), xmm(0))
}
