package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const cacheLine = 64

// product holds the registers of subMul. The pointers are at the first column
// of the band of rows in hand, and the strides are in bytes.
type product struct {
	*emitter
	n, a, lda, b, ldb, c, ldc reg.Register
}

// subMul works down C in bands of rows. With skew = 1, each band starts on the
// diagonal.
func subMul(e *emitter) {
	m := param("m")
	p := product{e, param("n"), param("a"), e.stride("lda"), param("b"), e.stride("ldb"), param("c"), e.stride("ldc")}
	for _, rows := range []int{4, 2, 1} {
		e.whileAtLeast(m, rows, func() {
			p.band(rows)
			build.ADDQ(imm(rows*e.size), p.a)
			build.LEAQ(operand.Mem{Base: p.c, Index: p.ldc, Scale: uint8(rows)}, p.c)
			shift := param("skew")
			build.IMUL3Q(imm(rows), shift, shift)
			build.LEAQ(e.element(p.b, shift), p.b)
			build.LEAQ(e.element(p.c, shift), p.c)
			build.SUBQ(shift, p.n)
		})
	}
}

// band covers some rows with whole tiles, and what is left with masked ones.
func (p product) band(rows int) {
	whole, ragged := 3, 2 // AVX2 has no register for a mask beside 4×3 sums
	if p.avx512() {
		whole, ragged = 4, 4
	}
	left := clone(p.n)
	p.whileAtLeast(left, whole*p.lanes(), func() { p.tile(rows, whole, left, false) })
	for vectors := ragged; vectors > 0; vectors-- {
		unmasked := (vectors - 1) * p.lanes()
		p.ifAbove(left, unmasked, func() {
			p.setMask(address(at(left, -unmasked)))
			p.tile(rows, vectors, left, true)
			build.SUBQ(imm(vectors*p.lanes()), left)
		})
	}
}

// tile updates rows×vectors of C, starting left columns before the band's end.
// The sums start from zero, so that what C holds meets one subtraction only
// and is not waited for.
func (p product) tile(rows, vectors int, left reg.Register, ragged bool) {
	sum := func(i, j int) op { return p.vec(i*vectors + j) }
	bs := func(j int) op { return p.vec(rows*vectors + j) }
	scratch := bs(vectors)
	masked := func(j int) bool { return ragged && j == vectors-1 }
	corner := func(base reg.Register) reg.Register {
		r := clone(p.n)
		build.SUBQ(left, r)
		build.LEAQ(p.element(base, r), r)
		return r
	}

	p.zero(rows * vectors)
	if !ragged && rows == 4 {
		c := corner(p.c)
		for range rows {
			for offset := 0; offset < vectors*p.width; offset += cacheLine {
				build.PREFETCHT0(at(c, offset))
			}
			build.ADDQ(p.ldc, c)
		}
	}
	a, b, k := clone(p.a), corner(p.b), param("k")
	top := p.newLabel()
	place(top)
	for j := range vectors {
		p.load(at(b, j*p.width), bs(j), masked(j))
	}
	for i := range rows {
		p.broadcast(at(a, i*p.size), scratch)
		for j := range vectors {
			p.addMul(bs(j), scratch, sum(i, j))
		}
	}
	build.ADDQ(p.lda, a)
	build.ADDQ(p.ldb, b)
	build.DECQ(k)
	build.JNZ(top)

	// All loads come first: a masked store may cover the start of the next row,
	// and a load from there would wait for it.
	c := corner(p.c)
	for i := range rows {
		for j := range vectors {
			p.load(at(c, j*p.width), scratch, masked(j))
			p.sub(sum(i, j), scratch, sum(i, j))
		}
		build.ADDQ(p.ldc, c)
	}
	for i := rows - 1; i >= 0; i-- {
		build.SUBQ(p.ldc, c)
		for j := range vectors {
			p.store(sum(i, j), at(c, j*p.width), masked(j))
		}
	}
}

func eliminate(e *emitter) {
	m, done := param("m"), e.newLabel()
	for rows := 4; rows > 0; rows-- {
		e.ifAbove(m, rows-1, func() {
			eliminateRows(e, rows)
			build.JMP(done)
		})
	}
	place(done)
}

// eliminateRows keeps a vector of each row in the first registers, and the
// broadcast coefficients in the ten after them.
func eliminateRows(e *emitter, rows int) {
	free := rows
	coefficient := func(from op) op {
		v := e.vec(free)
		free++
		e.broadcast(from, v)
		return v
	}
	var inverse [4]op
	var u [4][4]op
	lda, inverses := e.stride("lda"), param("inverse")
	for i, row := range rowStarts(param("u"), lda, max(rows-1, 1)) {
		for j := i + 1; j < rows; j++ {
			u[i][j] = coefficient(at(row, j*e.size))
		}
	}
	for i := range rows {
		inverse[i] = coefficient(at(inverses, i*e.size))
	}
	a, w := rowStarts(param("a"), lda, rows), rowStarts(param("w"), e.stride("ldw"), rows)
	e.sweep(1, func(c chunk) {
		for i := range rows {
			c.read(a[i], e.vec(i))
		}
		for i := range rows {
			for j := i + 1; j < rows; j++ {
				e.subMul(u[i][j], e.vec(i), e.vec(j))
			}
			c.write(e.vec(i), w[i])
			e.mul(inverse[i], e.vec(i), e.vec(i))
			c.write(e.vec(i), a[i])
		}
	})
}
