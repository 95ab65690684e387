package simd

import (
	"unsafe"

	"github.com/swell/swell/internal/base/num"
)

// PanelWidth is the row length of the panels that PanelRow combines.
const PanelWidth = 32

// PanelRow sets dst to the sum of vals[k] times row slot[cols[k]] of panel.
// Indices are not checked.
func PanelRow[F num.Float](dst *[PanelWidth]F, cols []int32, vals []F, slot []int32, panel [][PanelWidth]F) {
	need(len(vals) >= len(cols))
	if level != levelGo {
		panelRowAsm(variant[F](), len(cols), pointer(dst), unsafe.SliceData(cols), data(vals), unsafe.SliceData(slot), data(panel))
		return
	}
	var sum [PanelWidth]F
	for ; len(cols) >= 4; cols, vals = cols[4:], vals[4:] {
		r0, r1, r2, r3 := &panel[slot[cols[0]]], &panel[slot[cols[1]]], &panel[slot[cols[2]]], &panel[slot[cols[3]]]
		v0, v1, v2, v3 := vals[0], vals[1], vals[2], vals[3]
		for j := range sum {
			sum[j] += v0*r0[j] + v1*r1[j] + v2*r2[j] + v3*r3[j]
		}
	}
	for k, j := range cols {
		axpyGo(sum[:], vals[k], panel[slot[j]][:])
	}
	*dst = sum
}

// SymBlocks adds to y the product of x and the block rows first, first+1, … of
// a symmetric matrix stored in 4×4 blocks, each by rows. Block p lies in block
// column col[p]. The r-th of these block rows has the blocks from start[2r] to
// start[2r+1], which stand for their mirror image too, and those from there to
// start[2r+2], which do not. It writes y only in these rows and in the columns
// of the first kind of block. Indices are not checked. Stream asks that the blocks
// pass by the caches, which is faster if they are far too many to stay there.
func SymBlocks[F num.Float](y, x []F, first int, start, col []int32, blocks [][16]F, stream bool) {
	rows := len(start) / 2
	if rows == 0 {
		return
	}
	need(first >= 0 && 4*(first+rows) <= min(len(x), len(y)) && int(start[2*rows]) <= min(len(col), len(blocks)))
	if level != levelGo && stream {
		streamBlocksAsm(variant[F](), rows, data(y), data(x), first, &start[0], unsafe.SliceData(col), data(blocks))
		return
	}
	if level != levelGo {
		symBlocksAsm(variant[F](), rows, data(y), data(x), first, &start[0], unsafe.SliceData(col), data(blocks))
		return
	}
	for r := range rows {
		lo, mid, hi := start[2*r], start[2*r+1], start[2*r+2]
		addMirrored(y, quad(x, first+r), col[lo:mid], blocks[lo:mid])
		addBlockRow(quad(y, first+r), x, col[lo:hi], blocks[lo:hi])
	}
}

func quad[F num.Float](x []F, block int) *[4]F { return (*[4]F)(x[4*block : 4*block+4]) }

func addBlockRow[F num.Float](y *[4]F, x []F, col []int32, blocks [][16]F) {
	blocks = blocks[:len(col)]
	var s0, s1, s2, s3 F
	for p, j := range col {
		b, v := &blocks[p], quad(x, int(j))
		x0, x1, x2, x3 := v[0], v[1], v[2], v[3]
		s0 += b[0]*x0 + b[1]*x1 + b[2]*x2 + b[3]*x3
		s1 += b[4]*x0 + b[5]*x1 + b[6]*x2 + b[7]*x3
		s2 += b[8]*x0 + b[9]*x1 + b[10]*x2 + b[11]*x3
		s3 += b[12]*x0 + b[13]*x1 + b[14]*x2 + b[15]*x3
	}
	y[0], y[1], y[2], y[3] = y[0]+s0, y[1]+s1, y[2]+s2, y[3]+s3
}

func addMirrored[F num.Float](y []F, x *[4]F, col []int32, blocks [][16]F) {
	blocks = blocks[:len(col)]
	x0, x1, x2, x3 := x[0], x[1], x[2], x[3]
	for p, j := range col {
		b, v := &blocks[p], quad(y, int(j))
		v[0] += b[0]*x0 + b[4]*x1 + b[8]*x2 + b[12]*x3
		v[1] += b[1]*x0 + b[5]*x1 + b[9]*x2 + b[13]*x3
		v[2] += b[2]*x0 + b[6]*x1 + b[10]*x2 + b[14]*x3
		v[3] += b[3]*x0 + b[7]*x1 + b[11]*x2 + b[15]*x3
	}
}
