// Package chol factors sparse symmetric matrices as P A Pᵀ = UᵀD U, with U unit
// upper triangular, by the multifrontal method of Duff and Reid (1983).
package chol

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/linalg/order"
)

var (
	// ErrSingular reports a pivot that is lost in rounding, or not finite.
	ErrSingular = errors.New("matrix is singular to working precision")
	// ErrNotPositive reports a negative pivot where none is allowed.
	ErrNotPositive = errors.New("matrix is not positive definite")
)

// Settings tunes a factorization. The zero value suits one positive definite matrix.
type Settings struct {
	// Indefinite allows negative pivots. Rows are still not exchanged, so a zero
	// pivot is ErrSingular even if the matrix is regular.
	Indefinite bool
	// Serial keeps Compute and Solve on the calling goroutine.
	Serial bool
}

// Factor is a factorization. The zero value is ready for Compute, which reuses
// the storage of the last call.
type Factor[F num.Float] struct {
	tree
	settings Settings
	values   [][]F // the rows of U, in chunks
	pivots   []F   // the diagonal of D
	diagonal []F   // of A, by variable

	imag *imaginary[F] // nil unless the factor belongs to a Complex

	ordering order.Workspace
	analysis analysis
	worker   worker[F]
	sweeps   sync.Pool // of *sweep[F]
}

// Compute factors the symmetric matrix a, which stores both triangles. Scaling
// the rows and columns of a does not affect whether it is found singular. After
// an error the factor must not be used until Compute succeeds.
func (f *Factor[F]) Compute(ctx context.Context, a *csr.Matrix[F], s Settings) error {
	if a.Rows != a.Cols {
		panic(fmt.Sprintf("chol: a %d×%d matrix is not square", a.Rows, a.Cols))
	}
	f.settings = s
	if err := f.analyze(ctx, a, (*order.Workspace).Order); err != nil {
		return err
	}
	if a.Rows > largeSize {
		defer func() { f.worker = worker[F]{} }()
	}
	if err := f.factorize(ctx, a); err != nil {
		return err
	}
	f.detachBranches()
	return f.checkRoots()
}

type orderingMethod func(*order.Workspace, context.Context, []int32, order.Graph) ([]int32, error)

// analyze orders the rows of a and finds the tree.
func (f *Factor[F]) analyze(ctx context.Context, a *csr.Matrix[F], method orderingMethod) (err error) {
	f.ordering.Serial = f.settings.Serial
	g := order.Graph{Start: a.RowStart, Adjacent: a.Col}
	if f.analysis.order, err = method(&f.ordering, ctx, f.analysis.order, g); err != nil {
		return err
	}
	err = f.analysis.build(ctx, &f.tree, g)
	if a.Rows > largeSize {
		// Next to so large a factor, workspace is cheap to make and dear to keep.
		f.ordering, f.analysis = order.Workspace{}, analysis{}
	}
	return err
}

// rows returns the values of U in fr.
func (f *Factor[F]) rows(fr *front) []F { return f.values[fr.chunk][fr.valueStart:] }

// Negative returns the number of negative pivots, which is the number of
// negative eigenvalues.
func (f *Factor[F]) Negative() int {
	count := 0
	for _, d := range f.pivots {
		if d < 0 {
			count++
		}
	}
	return count
}
