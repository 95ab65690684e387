package simd

import "github.com/swell/swell/internal/base/num"

// A Slice holds one entry from each of four consecutive rows of a sparse matrix.
type Slice[F num.Float] struct {
	Col [4]int32
	Val [4]F
}

// AddSlices adds to y the product of x and a matrix whose r-th four rows are
// slices[start[r]:start[r+1]]. Indices are not checked.
func AddSlices[F num.Float](y, x []F, start []int32, slices []Slice[F]) {
	rows := len(start) - 1
	need(4*rows <= len(y) && int(start[rows]) <= len(slices))
	if level != levelGo {
		addSlicesAsm(variant[F](), rows, data(y), data(x), &start[0], data(slices))
		return
	}
	for r := range rows {
		sum := quad(y, r)
		s0, s1, s2, s3 := sum[0], sum[1], sum[2], sum[3]
		for p := start[r]; p < start[r+1]; p++ {
			s := &slices[p]
			s0 += s.Val[0] * x[s.Col[0]]
			s1 += s.Val[1] * x[s.Col[1]]
			s2 += s.Val[2] * x[s.Col[2]]
			s3 += s.Val[3] * x[s.Col[3]]
		}
		sum[0], sum[1], sum[2], sum[3] = s0, s1, s2, s3
	}
}
