package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/reg"
)

// A chunk is one vector's worth of each array in a sweep.
type chunk struct {
	*emitter
	index  reg.Register
	nth    int // position in the unrolled loop
	masked bool
}

func (c chunk) of(array reg.Register) op {
	return c.element(array, c.index).Offset(c.nth * c.width)
}

func (c chunk) read(array reg.Register, to op)    { c.load(c.of(array), to, c.masked) }
func (c chunk) write(from op, array reg.Register) { c.store(from, c.of(array), c.masked) }

// sweep runs body over as many numbers as the parameter n says: unroll vectors
// at a time, then single vectors, then a masked one.
func (e *emitter) sweep(unroll int, body func(chunk)) {
	left, index := param("n"), constant(0)
	loop := func(copies int) {
		e.whileAtLeast(left, copies*e.lanes(), func() {
			for i := range copies {
				body(chunk{emitter: e, index: index, nth: i})
			}
			build.ADDQ(imm(copies*e.lanes()), index)
		})
	}
	if unroll > 1 {
		loop(unroll)
	}
	loop(1)
	e.ifAbove(left, 0, func() {
		e.setMask(left)
		body(chunk{emitter: e, index: index, masked: true})
	})
}

func axpy(e *emitter) {
	y, x := param("y"), param("x")
	alpha, xs, ys := e.vec(0), e.vec(1), e.vec(2)
	e.broadcast(at(param("alpha"), 0), alpha)
	e.sweep(4, func(c chunk) {
		c.read(x, xs)
		c.read(y, ys)
		e.addMul(alpha, xs, ys)
		c.write(ys, y)
	})
}

func scale(e *emitter) {
	y, x := param("y"), param("x")
	alpha, xs := e.vec(0), e.vec(1)
	e.broadcast(at(param("alpha"), 0), alpha)
	e.sweep(4, func(c chunk) {
		c.read(x, xs)
		e.mul(alpha, xs, xs)
		c.write(xs, y)
	})
}

func dot(e *emitter) {
	x, y := param("x"), param("y")
	xs, ys := e.vec(4), e.vec(5)
	e.zero(4)
	e.sweep(4, func(c chunk) {
		c.read(x, xs)
		c.read(y, ys)
		e.addMul(xs, ys, e.vec(c.nth))
	})
	e.add(e.vec(1), e.vec(0), e.vec(0))
	e.add(e.vec(3), e.vec(2), e.vec(2))
	e.add(e.vec(2), e.vec(0), e.vec(0))
	e.fold(0, 16, 1)
	sum := xmm(0)
	if e.single() {
		build.VHADDPS(sum, sum, sum)
	}
	pick(e, build.VHADDPS, build.VHADDPD)(sum, sum, sum)
	pick(e, build.VMOVSS, build.VMOVSD)(sum, at(param("sum"), 0))
}

func dot4(e *emitter) {
	rows, x := rowStarts(param("a"), e.stride("lda"), 4), param("x")
	xs, as := e.vec(4), e.vec(5)
	e.zero(4)
	e.sweep(1, func(c chunk) {
		c.read(x, xs)
		for i, row := range rows {
			c.read(row, as)
			e.addMul(xs, as, e.vec(i))
		}
	})
	for i := range rows {
		e.fold(i, 32, 4)
	}
	e.sumFour()
	e.move(e.quad(0), at(param("sums"), 0))
}

func advance(e *emitter) {
	next, x, v, y, w := param("next"), param("x"), param("v"), param("y"), param("w")
	zero, xs, vs, ys, ws := e.vec(0), e.vec(1), e.vec(2), e.vec(3), e.vec(4)
	e.zero(1)
	e.sweep(1, func(c chunk) {
		c.read(x, xs)
		c.read(v, vs)
		c.read(y, ys)
		c.read(w, ws)
		e.subMul(ws, ys, vs)
		e.add(vs, xs, xs)
		c.write(vs, v)
		c.write(xs, next)
		c.write(zero, y)
	})
}

func weigh(e *emitter) {
	dst, y, w := param("dst"), param("y"), param("w")
	zero, ys, ws := e.vec(0), e.vec(1), e.vec(2)
	e.zero(1)
	e.sweep(1, func(c chunk) {
		c.read(y, ys)
		c.read(w, ws)
		e.mul(ws, ys, ys)
		c.write(ys, dst)
		c.write(zero, y)
	})
}

func addProduct(e *emitter) {
	dst, x, w, y := param("dst"), param("x"), param("w"), param("y")
	alpha, xs, ws, ys := e.vec(0), e.vec(1), e.vec(2), e.vec(3)
	e.broadcast(at(param("alpha"), 0), alpha)
	e.sweep(2, func(c chunk) {
		c.read(x, xs)
		c.read(w, ws)
		c.read(y, ys)
		e.mul(ws, ys, ys)
		e.addMul(alpha, ys, xs)
		c.write(xs, dst)
	})
}
