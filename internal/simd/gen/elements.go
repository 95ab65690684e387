package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// interleaved is the bytes of one node or one matrix entry in all lanes.
const interleaved = 64

// An elementProduct writes the product on one triangle. Loads limit its speed, so
// each entry of the matrix is loaded once and serves its mirror image too. Some
// nodes are held in registers, and the others stream past them.
type elementProduct struct {
	*emitter
	nodes                 int
	matrix, cells, border reg.Register
	free                  int  // the next vector register
	ahead                 []op // the lines that are still to be fetched
	fetches               int  // of them for each node that is loaded
}

// vectors points to a product and its operand. The operand's nodes before the
// border are in one array and the rest in another, whose pointer is moved back so
// that the same offsets serve.
type vectors struct{ y, border, inside reg.Register }

// A component is a pair of vectors. Node 0 is the base from which the other values
// are taken as differences, and it gets the negated total of the other products.
type component struct {
	vectors
	base, total op
}

// A heldNode has its difference and its sum in registers.
type heldNode struct {
	index           int
	difference, sum op
}

func (p *elementProduct) take() op {
	p.free++
	return p.vec(p.free - 1)
}

// node addresses node a of the triangle in a vector.
func (p *elementProduct) node(vector reg.Register, a int) operand.Mem {
	offset := build.GP64()
	build.MOVLQSX(at(p.cells, 4*a), offset)
	build.SHLQ(operand.U8(6), offset)
	return operand.Mem{Base: vector, Index: offset, Scale: 1}
}

// operand addresses node a of the triangle in the operand.
func (p *elementProduct) operand(v vectors, a int) op {
	node := p.node(clone(v.inside), a)
	build.CMPQ(node.Index, p.border)
	build.CMOVQLT(v.border, node.Base)
	return node
}

func (p *elementProduct) open(v vectors) component {
	c := component{v, p.take(), p.take()}
	p.move(p.operand(v, 0), c.base)
	p.move(p.node(v.y, 0), c.total)
	return c
}

func (p *elementProduct) close(c component) { p.move(c.total, p.node(c.y, 0)) }

func (p *elementProduct) hold(c component, a int) heldNode {
	n := heldNode{a, p.take(), p.take()}
	p.move(p.operand(c.vectors, a), n.difference)
	p.sub(c.base, n.difference, n.difference)
	for i := 0; i < p.fetches && len(p.ahead) > 0; i++ {
		build.PREFETCHT1(p.ahead[0])
		p.ahead = p.ahead[1:]
	}
	return n
}

func (p *elementProduct) release(c component, n heldNode) {
	to := p.node(c.y, n.index)
	p.sub(n.sum, c.total, c.total)
	p.add(to, n.sum, n.sum)
	p.move(n.sum, to)
}

// accumulate adds a b to sum, or sets it if it is the first term.
func (p *elementProduct) accumulate(first bool, a, b, sum op) {
	if first {
		p.mul(a, b, sum)
	} else {
		p.addMul(a, b, sum)
	}
}

// blocks holds the nodes of c, as many at a time as the registers allow.
func (p *elementProduct) blocks(c component, body func(held []heldNode, scratch op)) {
	scratch, registers := p.take(), p.width/2
	for first, lo := p.free, 1; lo < p.nodes; p.free = first {
		count := min(p.nodes-lo, (registers-first)/2-1)
		var held []heldNode
		for ; len(held) < count; lo++ {
			held = append(held, p.hold(c, lo))
		}
		body(held, scratch)
		for _, n := range held {
			p.release(c, n)
		}
	}
}

// stream couples the held nodes with those of c from lo on. Fresh says that their
// sums have no term yet.
func (p *elementProduct) stream(held []heldNode, fresh bool, c component, lo int, scratch op, entry func(a, b int) int) {
	for first := p.free; lo < p.nodes; p.free, fresh, lo = first, false, lo+1 {
		b := p.hold(c, lo)
		for i, a := range held {
			p.move(at(p.matrix, entry(a.index-1, b.index-1)*interleaved), scratch)
			p.accumulate(i == 0, scratch, a.difference, b.sum)
			p.accumulate(fresh, scratch, b.difference, a.sum)
		}
		p.release(c, b)
	}
}

// symmetric writes the product with a packed lower triangle.
func (p *elementProduct) symmetric(v []vectors) {
	entry := func(a, b int) int { return b*(b+1)/2 + a }
	c := p.open(v[0])
	p.blocks(c, func(held []heldNode, scratch op) {
		for _, a := range held {
			p.mul(at(p.matrix, entry(a.index-1, a.index-1)*interleaved), a.difference, a.sum)
		}
		// Going by diagonals keeps consecutive sums independent.
		for distance := len(held) - 1; distance > 0; distance-- {
			for i, b := range held[distance:] {
				a := held[i]
				p.move(at(p.matrix, entry(a.index-1, b.index-1)*interleaved), scratch)
				p.addMul(scratch, a.difference, b.sum)
				p.addMul(scratch, b.difference, a.sum)
			}
		}
		p.stream(held, false, c, held[len(held)-1].index+1, scratch, entry)
	})
	p.close(c)
}

// coupling writes the products with a square matrix and its transpose, between two
// components.
func (p *elementProduct) coupling(v []vectors) {
	c, d := p.open(v[0]), p.open(v[1])
	p.blocks(c, func(held []heldNode, scratch op) {
		p.stream(held, true, d, 1, scratch, func(a, b int) int { return a*(p.nodes-1) + b })
	})
	p.close(c)
	p.close(d)
}

// streams is the number of arrays that the symmetric kernel fetches ahead.
const streams = 5

// elementKernel returns the kernel for triangles with so many nodes, within one
// component or between two. For each triangle, it fetches so many lines of each stream.
func elementKernel(nodes, components, lines int) func(*emitter) {
	return flushing(func(e *emitter) {
		matrix, border, all := param("matrix"), param("border"), make([]vectors, components)
		build.SHLQ(operand.U8(6), border)
		moving := []reg.Register{matrix}
		for c, name := range []string{"first", "second"}[:components] {
			all[c] = vectors{param(name + "Y"), param(name + "Border"), param(name + "Inside")}
			build.SUBQ(border, all[c].inside)
			moving = append(moving, all[c].y, all[c].border, all[c].inside)
		}
		var ahead []reg.Register
		for i := 0; i < streams && lines > 0; i++ {
			ahead = append(ahead, build.GP64())
			build.MOVQ(at(param("ahead"), 8*i), ahead[i])
		}
		lines := (lines*e.width + interleaved - 1) / interleaved
		halves := build.AllocLocal(8) // AVX2 takes the lanes in two.
		build.MOVQ(operand.U32(interleaved/e.width), halves)
		top := e.newLabel()
		place(top)
		cells := param("cells")
		e.whileAtLeast(param("count"), 1, func() {
			p := &elementProduct{emitter: e, nodes: nodes, matrix: matrix, cells: cells, border: border, fetches: (lines*streams + nodes - 2) / (nodes - 1)}
			for i := range lines * streams {
				p.ahead = append(p.ahead, at(ahead[i%streams], i/streams*interleaved))
			}
			if components == 1 {
				p.symmetric(all)
			} else {
				p.coupling(all)
			}
			for _, stream := range ahead {
				build.ADDQ(imm(lines*interleaved), stream)
			}
			build.ADDQ(imm(4*nodes), cells)
		})
		for _, pointer := range moving {
			build.ADDQ(imm(e.width), pointer)
		}
		build.DECQ(halves)
		build.JNE(top)
	})
}
