package csr

import (
	"slices"

	"github.com/swell/swell/internal/base/num"
)

// Transpose returns Aᵀ. The rows of a need not be sorted.
func (a *Matrix[F]) Transpose() *Matrix[F] {
	t := new(Matrix[F])
	a.TransposeTo(t)
	return t
}

// TransposeTo stores Aᵀ in t, reusing its storage.
func (a *Matrix[F]) TransposeTo(t *Matrix[F]) {
	t.Rows, t.Cols = a.Cols, a.Rows
	t.Col, t.Val = num.Resize(t.Col, len(a.Col)), num.Resize(t.Val, len(a.Col))
	next := num.Zeros(t.RowStart, t.Rows+2)
	for _, j := range a.Col {
		next[j+2]++
	}
	for j := range t.Rows {
		next[j+2] += next[j+1]
	}
	for i := range a.Rows {
		cols, vals := a.Row(i)
		for k, j := range cols {
			p := next[j+1]
			t.Col[p], t.Val[p] = int32(i), vals[k]
			next[j+1]++
		}
	}
	t.RowStart = next[:t.Rows+1]
}

// Add returns A + beta B.
func Add[F num.Float](a *Matrix[F], beta F, b *Matrix[F]) *Matrix[F] {
	size := max(len(a.Col), len(b.Col))
	c := &Matrix[F]{Col: num.Make[int32](size), Val: num.Make[F](size)}
	c.Reset(a.Cols)
	for i := range a.Rows {
		aCols, aVals := a.Row(i)
		bCols, bVals := b.Row(i)
		for p, q := 0, 0; p < len(aCols) || q < len(bCols); {
			switch {
			case q == len(bCols) || p < len(aCols) && aCols[p] < bCols[q]:
				c.Append(aCols[p], aVals[p])
				p++
			case p == len(aCols) || bCols[q] < aCols[p]:
				c.Append(bCols[q], beta*bVals[q])
				q++
			default:
				c.Append(aCols[p], aVals[p]+beta*bVals[q])
				p++
				q++
			}
		}
		c.EndRow()
	}
	return c
}

// Submatrix returns the given rows and the given ascending columns of a.
func (a *Matrix[F]) Submatrix(rows, cols []int32) *Matrix[F] {
	position := num.Filled(a.Cols, int32(-1))
	for k, j := range cols {
		position[j] = int32(k)
	}
	size := 0
	for _, i := range rows {
		size += a.RowStart[i+1] - a.RowStart[i]
	}
	s := &Matrix[F]{Col: num.Make[int32](size), Val: num.Make[F](size)}
	a.SubmatrixTo(s, rows, position, len(cols))
	return s
}

// SubmatrixTo stores the given rows of a in s, with column j moved to
// position[j] or left out where that is negative. Positions keep the order.
func (a *Matrix[F]) SubmatrixTo(s *Matrix[F], rows, position []int32, width int) {
	s.Reset(width)
	for _, i := range rows {
		cols, vals := a.Row(int(i))
		for k, j := range cols {
			if p := position[j]; p >= 0 {
				s.Append(p, vals[k])
			}
		}
		s.EndRow()
	}
}

// Complement returns the ascending indices in [0, n) that are not in taken.
func Complement(n int, taken []int32) []int32 {
	isTaken := make([]bool, n)
	for _, i := range taken {
		isTaken[i] = true
	}
	rest := make([]int32, 0, n)
	for i, skip := range isTaken {
		if !skip {
			rest = append(rest, int32(i))
		}
	}
	return rest
}

// Scaled returns alpha A, which shares its pattern with a.
func (a *Matrix[F]) Scaled(alpha F) *Matrix[F] {
	b := *a
	b.Val = num.Make[F](len(a.Val))
	for k, v := range a.Val {
		b.Val[k] = alpha * v
	}
	return &b
}

// AddDiagonal adds d(i) to each diagonal entry (i, i) that a stores.
func (a *Matrix[F]) AddDiagonal(d func(i int) F) {
	for i := range a.Rows {
		cols, vals := a.Row(i)
		if k := slices.Index(cols, int32(i)); k >= 0 {
			vals[k] += d(i)
		}
	}
}

// Sorted returns a copy of a with the columns of each row in order.
func (a *Matrix[F]) Sorted() *Matrix[F] { return a.Transpose().Transpose() }

// Diagonal returns the diagonal matrix that has d as its values.
func Diagonal[F num.Float](d []F) *Matrix[F] {
	a := &Matrix[F]{Rows: len(d), Cols: len(d), RowStart: num.Make[int](len(d) + 1), Col: num.Make[int32](len(d)), Val: d}
	for i := range d {
		a.RowStart[i+1], a.Col[i] = i+1, int32(i)
	}
	return a
}
