package corrector

import (
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/mesh"
)

// rows holds the basis while its rows arrive, in any order and concurrently.
// Each has its room set aside, so that the largest array of the whole method is
// never copied. A row that does not arrive is the plain hat of an unrefined vertex.
type rows[F mesh.Float] struct {
	csr.Matrix[F]
	length []int32
}

func newRows[F mesh.Float](room []int, cols int) *rows[F] {
	r := &rows[F]{Matrix: csr.Matrix[F]{Rows: len(room), Cols: cols, RowStart: make([]int, len(room)+1)}, length: make([]int32, len(room))}
	for z, size := range room {
		r.RowStart[z+1] = r.RowStart[z] + size
	}
	r.Col, r.Val = num.Make[int32](r.RowStart[r.Rows]), num.Make[F](r.RowStart[r.Rows])
	return r
}

// noise is the size below which an entry of the basis is dropped.
func noise[F mesh.Float]() F { return F(max(1e-12, num.Eps[F]()/4)) }

func (r *rows[F]) set(z int32, row *csr.Accumulator[F]) {
	lo, hi := r.RowStart[z], r.RowStart[z+1]
	cols, _ := row.Drain(r.Col[lo:lo:hi], r.Val[lo:lo:hi], noise[F]())
	if len(cols) > hi-lo {
		panic("corrector: a basis function outgrew its patches")
	}
	r.length[z] = int32(len(cols))
}

// finish closes the gaps between the rows.
func (r *rows[F]) finish() *csr.Matrix[F] {
	end := 0
	for z, length := range r.length {
		from := r.RowStart[z]
		if length == 0 {
			length, r.Col[from], r.Val[from] = 1, int32(z), 1
		}
		if from != end {
			copy(r.Col[end:], r.Col[from:from+int(length)])
			copy(r.Val[end:], r.Val[from:from+int(length)])
		}
		r.RowStart[z], end = end, end+int(length)
	}
	r.RowStart[r.Rows] = end
	return &csr.Matrix[F]{Rows: r.Rows, Cols: r.Cols, RowStart: r.RowStart, Col: r.Col[:end], Val: r.Val[:end]}
}
