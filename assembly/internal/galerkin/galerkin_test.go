package galerkin_test

import (
	"context"
	"math"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/swell/swell/assembly/internal/galerkin"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/internal/testkit/testmat"
)

func TestProject(t *testing.T) { prop.Check(t, project[float32], project[float64]) }

// project allows empty rows, a zero diagonal and neighbours that mean nothing.
func project[F num.Float](t *rapid.T) {
	r := prop.Rand(t)
	rows, cols := 1+r.IntN(100), 1+r.IntN(150)
	q, half := testmat.Random[F](r, rows, cols, 1+r.IntN(12)), testmat.Random[F](r, cols, cols, r.IntN(4))
	a, neighbors := csr.Add(half, 1, half.Transpose()), testmat.Random[F](r, rows, rows, 3)
	if rapid.Bool().Draw(t, "mostly the identity") {
		random := q
		q = new(csr.Matrix[F])
		q.Reset(cols)
		for i := range rows {
			if i < cols && r.IntN(15) > 0 {
				q.Append(int32(i), 1)
			} else {
				columns, values := random.Row(i)
				q.Col, q.Val = append(q.Col, columns...), append(q.Val, values...)
			}
			q.EndRow()
		}
	}

	got, err := galerkin.Project(t.Context(), q, a, neighbors)
	require.NoError(t, err)
	require.NoError(t, got.Check())
	var want mat.Dense
	want.Product(testmat.Dense(q), testmat.Dense(a), testmat.Dense(q).T())
	dense := testmat.Dense(got)
	require.LessOrEqual(t, floats.Distance(dense.RawMatrix().Data, want.RawMatrix().Data, math.Inf(1)), 100*num.Eps[F]())
	require.True(t, mat.Equal(dense, dense.T()))

	for _, workers := range []int{1, 3} {
		prop.WithWorkers(workers, func() {
			again, err := galerkin.Project(t.Context(), q, a, neighbors)
			require.NoError(t, err)
			require.Equal(t, got, again)
		})
	}
}

func TestProjectIsCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	a := testmat.Laplacian[float64](3, 3)
	_, err := galerkin.Project(ctx, a, a, a)
	require.ErrorIs(t, err, context.Canceled)
}
