package csr

import (
	"context"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/base/parallel"
)

// Mul returns A B.
func Mul[F num.Float](a, b *Matrix[F]) *Matrix[F] {
	return mulRows(a, b, 0, a.Rows, NewAccumulator[F](b.Cols))
}

// MulParallel is Mul by bands of rows, for large matrices. The error is that of ctx.
func MulParallel[F num.Float](ctx context.Context, a, b *Matrix[F]) (*Matrix[F], error) {
	const band = 2048
	bands := make([]*Matrix[F], (a.Rows+band-1)/band)
	sums := parallel.NewPool(func() *Accumulator[F] { return NewAccumulator[F](b.Cols) })
	err := sums.For(ctx, len(bands), func(sum *Accumulator[F], k int) error {
		bands[k] = mulRows(a, b, k*band, min(a.Rows, (k+1)*band), sum)
		return nil
	})
	if err != nil {
		return nil, err
	}
	size := 0
	for _, rows := range bands {
		size += len(rows.Col)
	}
	c := &Matrix[F]{Col: num.Make[int32](size), Val: num.Make[F](size)}
	c.Reset(b.Cols)
	for _, rows := range bands {
		for _, end := range rows.RowStart[1:] {
			c.RowStart = append(c.RowStart, len(c.Col)+end)
		}
		c.Rows, c.Col, c.Val = c.Rows+rows.Rows, append(c.Col, rows.Col...), append(c.Val, rows.Val...)
	}
	return c, ctx.Err()
}

// mulRows returns the rows lo to hi-1 of A B.
func mulRows[F num.Float](a, b *Matrix[F], lo, hi int, sum *Accumulator[F]) *Matrix[F] {
	c := &Matrix[F]{RowStart: num.Make[int](hi - lo + 1)}
	c.Reset(b.Cols)
	for i := lo; i < hi; i++ {
		cols, vals := a.Row(i)
		for k, j := range cols {
			bCols, bVals := b.Row(int(j))
			for q, col := range bCols {
				sum.Add(col, vals[k]*bVals[q])
			}
		}
		sum.Flush(c, 0)
	}
	return c
}
