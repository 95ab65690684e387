package simd

import (
	"unsafe"

	"github.com/swell/swell/internal/base/num"
)

// This file has the Go twins of the element kernels. They take four lanes at a
// time, whose sums are independent of each other, and step through the matrix
// without checking each index.

// A quadNode holds a node's difference from the first, and its product.
type quadNode[F num.Float] struct{ rise, sum [4]F }

// A quadCell holds the nodes of a triangle after the first.
type quadCell[F num.Float] [17]quadNode[F]

func addElementsGo[F num.Float](v *Operand[F], matrix []F, c Cells) {
	var work quadCell[F]
	lanes := Lanes[F]()
	for cells := c.Nodes; len(cells) >= c.Each; cells = cells[c.Each:] {
		for lane := 0; lane < lanes; lane += 4 {
			work.load(v, cells[:c.Each], lane)
			for a, entry := 0, lane; a < c.Each-1; a, entry = a+1, entry+(a+1)*lanes {
				n, k := &work[a], (*[4]F)(matrix[entry+a*lanes:])
				n.sum[0], n.sum[1], n.sum[2], n.sum[3] = k[0]*n.rise[0], k[1]*n.rise[1], k[2]*n.rise[2], k[3]*n.rise[3]
				n.couple(work[:a], &matrix[entry])
			}
			work.store(v, cells[:c.Each], lane)
		}
	}
}

func addCouplingGo[F num.Float](u, v *Operand[F], matrix []F, c Cells) {
	var first, second quadCell[F]
	lanes := Lanes[F]()
	for cells := c.Nodes; len(cells) >= c.Each; cells = cells[c.Each:] {
		for lane := 0; lane < lanes; lane += 4 {
			first.load(u, cells[:c.Each], lane)
			second.load(v, cells[:c.Each], lane)
			for a := range c.Each - 1 {
				first[a].couple(second[:c.Each-1], &matrix[a*(c.Each-1)*lanes+lane])
			}
			first.store(u, cells[:c.Each], lane)
			second.store(v, cells[:c.Each], lane)
		}
	}
}

func (v *Operand[F]) at(entry int) *[4]F {
	if entry < len(v.Border) {
		return (*[4]F)(v.Border[entry:])
	}
	return (*[4]F)(v.Inside[entry-len(v.Border):])
}

func (w *quadCell[F]) load(v *Operand[F], cell []int32, lane int) {
	lanes := Lanes[F]()
	base := v.at(int(cell[0])*lanes + lane)
	b0, b1, b2, b3 := base[0], base[1], base[2], base[3]
	for a, node := range cell[1:] {
		u, n := v.at(int(node)*lanes+lane), &w[a]
		n.rise[0], n.rise[1], n.rise[2], n.rise[3], n.sum = u[0]-b0, u[1]-b1, u[2]-b2, u[3]-b3, [4]F{}
	}
}

// couple applies a row of the matrix, which has an entry for each of the others,
// both ways.
func (n *quadNode[F]) couple(others []quadNode[F], row *F) {
	u0, u1, u2, u3 := n.rise[0], n.rise[1], n.rise[2], n.rise[3]
	s0, s1, s2, s3 := n.sum[0], n.sum[1], n.sum[2], n.sum[3]
	for b := range others {
		k, m := (*[4]F)(unsafe.Add(unsafe.Pointer(row), b*vectorBytes)), &others[b]
		s0, m.sum[0] = s0+k[0]*m.rise[0], m.sum[0]+k[0]*u0
		s1, m.sum[1] = s1+k[1]*m.rise[1], m.sum[1]+k[1]*u1
		s2, m.sum[2] = s2+k[2]*m.rise[2], m.sum[2]+k[2]*u2
		s3, m.sum[3] = s3+k[3]*m.rise[3], m.sum[3]+k[3]*u3
	}
	n.sum[0], n.sum[1], n.sum[2], n.sum[3] = s0, s1, s2, s3
}

func (w *quadCell[F]) store(v *Operand[F], cell []int32, lane int) {
	var s0, s1, s2, s3 F
	lanes := Lanes[F]()
	for a, node := range cell[1:] {
		f, to := &w[a].sum, (*[4]F)(v.Y[int(node)*lanes+lane:])
		s0, s1, s2, s3 = s0+f[0], s1+f[1], s2+f[2], s3+f[3]
		to[0], to[1], to[2], to[3] = to[0]+f[0], to[1]+f[1], to[2]+f[2], to[3]+f[3]
	}
	to := (*[4]F)(v.Y[int(cell[0])*lanes+lane:])
	to[0], to[1], to[2], to[3] = to[0]-s0, to[1]-s1, to[2]-s2, to[3]-s3
}
