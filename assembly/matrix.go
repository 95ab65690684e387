package assembly

import (
	"fmt"
	"math"

	"github.com/james-bowman/sparse"
	"gonum.org/v1/gonum/mat"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/mesh"
)

// A Matrix is a sparse matrix in compressed rows, and a gonum mat.Matrix. Row i
// is in Col and Val from RowStart[i] to RowStart[i+1], with strictly ascending
// columns. A symmetric matrix stores both triangles.
//
// Matrices of one space may share RowStart and Col, so treat those as read-only.
type Matrix[F mesh.Float] struct {
	Rows, Cols int
	RowStart   []int
	Col        []int32
	Val        []F
}

func (a *Matrix[F]) raw() *csr.Matrix[F] { return (*csr.Matrix[F])(a) }

// Dims returns the numbers of rows and columns.
func (a *Matrix[F]) Dims() (rows, cols int) { return a.Rows, a.Cols }

// At returns entry (i, j). It panics if that is outside the matrix.
func (a *Matrix[F]) At(i, j int) float64 {
	if i < 0 || i >= a.Rows || j < 0 || j >= a.Cols {
		panic(mat.ErrIndexOutOfRange)
	}
	return float64(a.raw().At(i, j))
}

// T returns the transpose as a view.
func (a *Matrix[F]) T() mat.Matrix { return mat.Transpose{Matrix: a} }

// MulVec sets dst = A x. The two must not overlap.
func (a *Matrix[F]) MulVec(dst, x []F) {
	if len(dst) != a.Rows || len(x) != a.Cols {
		panic(mat.ErrShape)
	}
	a.raw().MulVec(dst, x)
}

// MulTransVec sets dst = Aᵀx. The two must not overlap.
func (a *Matrix[F]) MulTransVec(dst, x []F) {
	if len(dst) != a.Cols || len(x) != a.Rows {
		panic(mat.ErrShape)
	}
	a.raw().MulTransVec(dst, x)
}

// RowSums returns the sum of each row. Of a mass matrix, that is the lumped mass.
func (a *Matrix[F]) RowSums() []F { return a.raw().RowSums() }

// Add returns A + beta B.
func (a *Matrix[F]) Add(beta F, b *Matrix[F]) *Matrix[F] {
	if a.Rows != b.Rows || a.Cols != b.Cols {
		panic(mat.ErrShape)
	}
	return (*Matrix[F])(csr.Add(a.raw(), beta, b.raw()))
}

// CSR returns a copy of a as a matrix of package sparse.
func (a *Matrix[F]) CSR() *sparse.CSR {
	cols := make([]int, len(a.Col))
	for k, j := range a.Col {
		cols[k] = int(j)
	}
	return sparse.NewCSR(a.Rows, a.Cols, append([]int(nil), a.RowStart...), cols, num.Convert[float64](a.Val))
}

// FromCSR returns a copy of s with its rows sorted and repeated entries summed.
// The error wraps [ErrInvalid].
func FromCSR[F mesh.Float](s *sparse.CSR) (*Matrix[F], error) {
	raw := s.RawMatrix()
	if max(raw.I, raw.J) > math.MaxInt32 || len(raw.Indptr) <= raw.I {
		return nil, fmt.Errorf("%w matrix: %d×%d with %d row starts", ErrInvalid, raw.I, raw.J, len(raw.Indptr))
	}
	a := new(csr.Matrix[F])
	a.Reset(raw.J)
	row := csr.NewAccumulator[F](raw.J)
	for i := range raw.I {
		for k := raw.Indptr[i]; k < raw.Indptr[i+1]; k++ {
			if k < 0 || k >= min(len(raw.Ind), len(raw.Data)) || raw.Ind[k] < 0 || raw.Ind[k] >= raw.J {
				return nil, fmt.Errorf("%w matrix: row %d has an entry outside the matrix", ErrInvalid, i)
			}
			row.Add(int32(raw.Ind[k]), F(raw.Data[k]))
		}
		row.Flush(a, 0)
	}
	if err := a.Check(); err != nil {
		return nil, fmt.Errorf("%w matrix: %w", ErrInvalid, err)
	}
	return (*Matrix[F])(a), nil
}
