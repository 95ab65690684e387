package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// interleaved is the bytes of one node or one matrix entry in all lanes.
const interleaved = 64

// An elementProduct writes the product on one triangle, for one vector's worth of lanes.
// Node 0 is the base from which the others' values are taken as differences.
type elementProduct struct {
	*emitter
	nodes               int
	y, x, matrix, cells reg.Register
	half                int // the offset in bytes of these lanes
	// differences is how many of those stay in the registers from the first on. The
	// others are formed again for each block of rows.
	differences int
}

// addElements returns the kernel for triangles with so many nodes.
func addElements(nodes int) func(*emitter) {
	return func(e *emitter) {
		p := elementProduct{emitter: e, nodes: nodes, y: param("y"), x: param("x"), matrix: param("matrix"), cells: param("cells")}
		if e.avx512() {
			p.differences = nodes - 1
		}
		e.whileAtLeast(param("count"), 1, func() {
			for p.half = 0; p.half < interleaved; p.half += e.width {
				p.emit()
			}
			build.ADDQ(imm(4*nodes), p.cells)
		})
	}
}

// node addresses node a of the triangle in a vector.
func (p elementProduct) node(vector reg.Register, a int) op {
	offset := build.GP64()
	build.MOVLQSX(at(p.cells, 4*a), offset)
	build.SHLQ(operand.U8(6), offset)
	return operand.Mem{Base: vector, Index: offset, Scale: 1, Disp: p.half}
}

func (p elementProduct) entry(a, b int) op {
	a, b = max(a, b)-1, min(a, b)-1
	return at(p.matrix, (a*(a+1)/2+b)*interleaved+p.half)
}

func (p elementProduct) emit() {
	registers := p.width / 2 // 16 with AVX2 and 32 with AVX-512
	base, total, scratch := p.vec(registers-1), p.vec(registers-2), p.vec(registers-3)
	difference := func(a int, to op) op {
		p.move(p.node(p.x, a), to)
		p.sub(base, to, to)
		return to
	}
	p.move(p.node(p.x, 0), base)
	for a := 1; a <= p.differences; a++ {
		difference(a, p.vec(a-1))
	}
	p.move(p.node(p.y, 0), total)

	room := registers - 3 - p.differences
	blocks := (p.nodes - 2 + room) / room
	for block := range blocks {
		lo, hi := 1+block*(p.nodes-1)/blocks, 1+(block+1)*(p.nodes-1)/blocks
		sum := func(a int) op { return p.vec(p.differences + a - lo) }
		for b := 1; b < p.nodes; b++ {
			u := p.vec(b - 1)
			if b > p.differences {
				u = difference(b, scratch)
			}
			for a := lo; a < hi; a++ {
				switch inBlock := p.differences > 0 && lo <= b && b < hi; {
				case b == 1:
					p.mul(p.entry(a, b), u, sum(a))
				case inBlock && a > b: // One load serves an entry and its mirror image.
					p.move(p.entry(a, b), scratch)
					p.addMul(scratch, u, sum(a))
					p.addMul(scratch, p.vec(a-1), sum(b))
				case !inBlock || a == b || a == 1:
					p.addMul(p.entry(a, b), u, sum(a))
				}
			}
		}
		for a := lo; a < hi; a++ {
			to := p.node(p.y, a)
			p.sub(sum(a), total, total)
			p.add(to, sum(a), sum(a))
			p.move(sum(a), to)
		}
	}
	p.move(total, p.node(p.y, 0))
}
