package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// recur writes the kernel of simd's Recurrence.Step.
func recur(e *emitter) {
	const mostLanes = 16
	r, offset := param("r"), constant(0)
	once, twice, first, second, x := param("once"), param("twice"), param("first"), param("second"), param("x")
	gain, decay, gained, output := e.vec(0), e.vec(1), e.vec(2), e.vec(3)
	e.broadcast(at(r, 3*mostLanes*e.size), gain)
	e.broadcast(at(r, (3*mostLanes+1)*e.size), decay)
	// The weights of the input and of the two states stay in registers, for each half
	// of the lanes.
	weight := func(k, half int) op { return e.vec(4 + k + 3*half/e.width) }
	for half := 0; half < interleaved; half += e.width {
		for k := range 3 {
			e.move(at(r, k*mostLanes*e.size+half), weight(k, half))
		}
	}
	e.whileAtLeast(param("count"), 1, func() {
		for half := 0; half < interleaved; half += e.width {
			of := func(array reg.Register) op { return operand.Mem{Base: array, Index: offset, Scale: 1, Disp: half} }
			e.mul(of(x), weight(0, half), output)
			e.subMul(of(first), weight(1, half), output)
			e.subMul(of(second), weight(2, half), output)
			for _, stage := range [...][2]reg.Register{{once, first}, {twice, second}} {
				e.mul(gain, output, gained)
				e.add(of(stage[1]), gained, output)
				e.move(output, of(stage[0]))
				e.addMul(decay, output, gained)
				e.move(gained, of(stage[1]))
			}
		}
		build.ADDQ(imm(interleaved), offset)
	})
}

func addResponse(e *emitter) {
	y, x, states := param("y"), param("x"), [...]reg.Register{param("first"), param("second")}
	weights := [...]reg.Register{param("ofInput"), param("ofState"), param("ofTwice")}
	gain, decay, output, gained, sum, loaded := e.vec(0), e.vec(1), e.vec(2), e.vec(3), e.vec(4), e.vec(5)
	e.broadcast(at(param("gain"), 0), gain)
	e.broadcast(at(param("decay"), 0), decay)
	e.sweep(1, func(c chunk) {
		weigh := func(k int, value op) {
			c.read(weights[k], loaded)
			e.addMul(loaded, value, sum)
		}
		c.read(y, sum)
		c.read(x, output)
		weigh(0, output)
		for k, state := range states {
			e.mul(gain, output, gained)
			c.read(state, output)
			e.add(gained, output, output)
			e.addMul(decay, output, gained)
			c.write(gained, state)
			weigh(1+k, [...]op{gained, output}[k])
		}
		c.write(sum, y)
	})
}
