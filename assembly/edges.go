package assembly

import (
	"context"
	"math"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/mesh"
)

// A matrix of degree 1 has two entries for each edge and a diagonal that follows
// from them, so this file builds it edge by edge, without searching or sorting.

// edgePattern returns the pattern of degree 1.
func (l *Lagrange[F]) edgePattern() *pattern[F] {
	p, edges := l.emptyPattern(), l.mesh.Edges()
	p.slots = zeros[[2]int32](len(edges))
	next := make([]int32, p.Rows)
	for i := range next {
		next[i] = int32(p.RowStart[i])
	}
	// Edges are numbered by their lower vertex, so the left part of each row comes
	// out in order. At first it holds edges instead of columns.
	for e, ends := range edges {
		high := max(ends[0], ends[1])
		p.Col[next[high]] = int32(e)
		next[high]++
	}
	// Mirroring the left parts, row after row, puts the right parts in order.
	for i := range int32(p.Rows) {
		for k := int32(p.RowStart[i]); k < next[i]; k++ {
			e := p.Col[k]
			low := edges[e][0] ^ edges[e][1] ^ i
			p.Col[k], p.Col[next[low]], p.slots[e] = low, i, [2]int32{k, next[low]}
			next[low]++
		}
		p.Col[next[i]] = i
		next[i]++
	}
	return p
}

// An edgeTerm is a matrix of degree 1 for a coefficient that is constant on each
// triangle.
type edgeTerm int

const (
	// edgeStiffness has for each edge minus half the cotangents of the opposite
	// angles, and rows that sum to zero.
	edgeStiffness edgeTerm = iota
	// edgeMass has for each edge a twelfth of the areas beside it, and on the
	// diagonal the sum of the rest of the row.
	edgeMass
)

// assembleEdges returns the matrix of a term with the coefficient c[t] on triangle
// t, or 1 if c is nil.
func assembleEdges[F mesh.Float](ctx context.Context, s Space[F], term edgeTerm, c []F) (*Matrix[F], error) {
	l := s.Fine()
	a, slots := l.zeroMatrix(), l.pattern().slots
	err := parallel.Ranges(ctx, len(slots), 2*grain, func(_, lo, hi int) error {
		fillEdges(a.Val, l.mesh, slots[:hi], lo, term, c)
		return nil
	})
	if err != nil {
		return nil, err
	}
	sign := 1.0
	if term == edgeStiffness {
		sign = -1
	}
	err = parallel.Ranges(ctx, a.Rows, grain, func(_, lo, hi int) error { return a.fillDiagonal(lo, hi, sign) })
	if err != nil {
		return nil, err
	}
	return projectSymmetric(ctx, s, a)
}

// fillEdges sets the entries of the edges that have slots, from edge first on.
func fillEdges[F mesh.Float](val []F, m *mesh.Mesh[F], slots [][2]int32, first int, term edgeTerm, c []F) {
	vertices, triangles, edges := m.Vertices(), m.Triangles(), m.Edges()
	for e := first; e < len(slots); e++ {
		from, to, sides := edges[e][0], edges[e][1], m.EdgeTriangles(int32(e))
		var sum float64
		for _, t := range &sides {
			if t < 0 {
				break
			}
			z := &triangles[t]
			apex := vertices[z[0]^z[1]^z[2]^from^to]
			ux, uy := vertices[from].Sub(apex)
			vx, vy := vertices[to].Sub(apex)
			det := math.Abs(ux*vy - uy*vx)
			share := det * (1.0 / 24)
			if term == edgeStiffness {
				share = -(ux*vx + uy*vy) / (2 * det)
			}
			if c != nil {
				share *= float64(c[t])
			}
			sum += share
		}
		val[slots[e][0]], val[slots[e][1]] = F(sum), F(sum)
	}
}

// fillDiagonal sets the zero diagonal entries of rows lo to hi to sign times the
// sum of their row.
func (a *Matrix[F]) fillDiagonal(lo, hi int, sign float64) error {
	for i := lo; i < hi; i++ {
		cols, vals := a.raw().Row(i)
		sum, left := 0.0, 0
		for k, j := range cols {
			sum += float64(vals[k])
			left += int(uint32(j-int32(i)) >> 31) // 1 if j < i
		}
		if vals[left] = F(sign * sum); !num.Finite(vals[left]) {
			return checkOverflow(vals)
		}
	}
	return nil
}
