package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// panelBytes is the size of simd's panel.
const panelBytes = 24

// fetchAhead is the distance in bytes at which the values are fetched into the cache.
const fetchAhead = 4096

// A panelSweep holds the registers for one panel. Whole vectors are loaded from its
// rows, and its variables are moved four at a time, so both run over into what
// follows them. Zeros in the work keep that from counting.
type panelSweep struct {
	*emitter
	x, work         reg.Register
	own, width      reg.Register // counts
	rows, variables reg.Register
}

// eachPanel runs body for all panels, from the first to the last or the other way.
func eachPanel(e *emitter, backward bool, body func(p panelSweep)) {
	count, panel := param("count"), param("panels")
	if backward {
		size := clone(count)
		build.IMUL3Q(imm(panelBytes), size, size)
		build.LEAQ(operand.Mem{Base: panel, Index: size, Scale: 1, Disp: -panelBytes}, panel)
	}
	x, work := param("x"), param("work")
	e.whileAtLeast(count, 1, func() {
		p := panelSweep{e, x, work, build.GP64(), build.GP64(), build.GP64(), build.GP64()}
		build.MOVQ(at(panel, 0), p.rows)
		build.LEAQ(e.element(param("values"), p.rows), p.rows)
		build.MOVQ(at(panel, 8), p.variables)
		build.LEAQ(operand.Mem{Base: param("variables"), Index: p.variables, Scale: 4}, p.variables)
		build.MOVLQSX(at(panel, 16), p.own)
		build.MOVLQSX(at(panel, 20), p.width)
		body(p)
		if backward {
			build.SUBQ(imm(panelBytes), panel)
		} else {
			build.ADDQ(imm(panelBytes), panel)
		}
	})
}

// while repeats body, and adds step to index, while index < end. It runs at least once.
func (e *emitter) while(index, end reg.Register, step int, body func()) {
	top := e.newLabel()
	place(top)
	body()
	build.ADDQ(imm(step), index)
	build.CMPQ(index, end)
	build.JLT(top)
}

func (e *emitter) moveOne(from, to op) { pick(e, build.VMOVSS, build.VMOVSD)(from, to) }

// variable addresses in x the variable that lies so far after the one at the index.
func (p panelSweep) variable(index reg.Register, after int) operand.Mem {
	v := build.GP64()
	build.MOVLQSX(operand.Mem{Base: p.variables, Index: index, Scale: 4, Disp: 4 * after}, v)
	return p.element(p.x, v)
}

// ownValues returns the address of the panel's own variables in x.
func (p panelSweep) ownValues() reg.Register {
	first := build.GP64()
	build.MOVLQSX(at(p.variables, 0), first)
	return address(p.element(p.x, first))
}

func (p panelSweep) zeroPastWidth() {
	p.zero(1)
	p.move(p.vec(0), p.element(p.work, p.width))
}

func forwardPanels(e *emitter) {
	eachPanel(e, false, func(p panelSweep) {
		own, column, vectors := p.ownValues(), constant(0), 128/e.width
		e.while(column, p.width, vectors*e.lanes(), func() {
			row, i := address(e.element(p.rows, column)), constant(0)
			e.zero(vectors)
			e.while(i, p.own, 1, func() {
				e.broadcast(e.element(own, i), e.vec(vectors))
				for j := range vectors {
					e.addMul(at(row, j*e.width), e.vec(vectors), e.vec(j))
				}
				build.PREFETCHT0(at(row, fetchAhead))
				build.PREFETCHT0(at(row, fetchAhead+cacheLine))
				build.LEAQ(e.element(row, p.width), row)
			})
			for j := range vectors {
				e.move(e.vec(j), e.element(p.work, column).Offset(j*e.width))
			}
		})
		p.zeroPastWidth()
		i := constant(0)
		e.while(i, p.own, 1, func() {
			e.moveOne(e.element(p.work, i), xmm(0))
			e.moveOne(xmm(0), e.element(own, i))
		})
		e.while(i, p.width, 4, func() {
			for k := range 4 {
				to := p.variable(i, k)
				e.moveOne(e.element(p.work, i).Offset(k*e.size), xmm(0))
				pick(e, build.VADDSS, build.VADDSD)(to, xmm(0), xmm(0))
				e.moveOne(xmm(0), to)
			}
		})
	})
}

func backwardPanels(e *emitter) {
	eachPanel(e, true, func(p panelSweep) {
		i := constant(0)
		e.while(i, p.width, 4, func() {
			for k := range 4 {
				e.moveOne(p.variable(i, k), xmm(0))
				e.moveOne(xmm(0), e.element(p.work, i).Offset(k*e.size))
			}
		})
		p.zeroPastWidth()
		own, done := p.ownValues(), e.newLabel()
		e.ifAbove(p.own, 3, func() {
			// The last four rows may overlap those before them.
			top := e.newLabel()
			place(top)
			build.SUBQ(imm(4), p.own)
			build.CMOVQLT(constant(0), p.own)
			p.dotRows(4)
			e.move(e.quad(0), e.element(own, p.own))
			build.TESTQ(p.own, p.own)
			build.JNE(top)
			build.JMP(done)
		})
		top := e.newLabel()
		place(top)
		build.DECQ(p.own)
		p.dotRows(1)
		e.moveOne(xmm(0), e.element(own, p.own))
		build.TESTQ(p.own, p.own)
		build.JNE(top)
		place(done)
	})
}

// dotRows leaves in register 0 the products of the work with up to four rows, from
// number p.own on.
func (p panelSweep) dotRows(count int) {
	row := clone(p.own)
	build.IMULQ(p.width, row)
	build.LEAQ(p.element(p.rows, row), row)
	column := constant(0)
	p.zero(4)
	p.while(column, p.width, p.lanes(), func() {
		p.move(p.element(p.work, column), p.vec(4))
		entry := address(p.element(row, column))
		for i := range count {
			p.addMul(at(entry, 0), p.vec(4), p.vec(i))
			build.PREFETCHT0(at(entry, -fetchAhead))
			build.LEAQ(p.element(entry, p.width), entry)
		}
	})
	for i := range count {
		p.fold(i, 32, 4)
	}
	p.sumFour()
}
