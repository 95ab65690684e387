package assembly

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/linalg/chol"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/linalg/lu"
	"github.com/swell/swell/mesh"
)

// Dirichlet prescribes the value of each of its nodes. Of a node that is listed
// twice, the last value counts. The zero value prescribes nothing.
type Dirichlet[F mesh.Float] struct {
	Nodes  []int32
	Values []F
}

// Dirichlet returns the data that give the nodes on the edges the values of g,
// or zero if g is nil. For any [Space], use that of its Coarse space. The error
// wraps [ErrInvalid] or [ErrNotFinite].
func (l *Lagrange[F]) Dirichlet(edges []int32, g func(mesh.Point[F]) F) (Dirichlet[F], error) {
	if err := checkIndices("edge", edges, len(l.mesh.Edges())); err != nil {
		return Dirichlet[F]{}, err
	}
	nodes := l.EdgeNodes(edges)
	values := make([]F, len(nodes))
	if g != nil {
		for k, i := range nodes {
			p := l.Nodes()[i]
			if values[k] = g(p); !num.Finite(values[k]) {
				return Dirichlet[F]{}, fmt.Errorf("%w: the boundary value is %v at node %d, %v", ErrNotFinite, values[k], i, p)
			}
		}
	}
	return Dirichlet[F]{nodes, values}, nil
}

// Join returns the data of d followed by those of other.
func (d Dirichlet[F]) Join(other Dirichlet[F]) Dirichlet[F] {
	return Dirichlet[F]{slices.Concat(d.Nodes, other.Nodes), slices.Concat(d.Values, other.Values)}
}

// Solve returns the x that has the fixed values and satisfies A x = b in the
// rows of all other nodes. It uses a sparse Cholesky factorization if those form
// a positive definite matrix, symmetric up to rounding, and sparse LU otherwise.
//
// It panics if the sizes do not match. The error wraps [ErrSingular],
// [ErrInvalid] or [ErrNotFinite], or is that of ctx.
func Solve[F mesh.Float](ctx context.Context, a *Matrix[F], b []F, fixed Dirichlet[F]) ([]F, error) {
	if err := checkSystem(a, b, fixed); err != nil {
		return nil, err
	}
	x := make([]F, len(b))
	for k, i := range fixed.Nodes {
		x[i] = fixed.Values[k]
	}
	free := csr.Complement(len(x), fixed.Nodes)
	if len(free) == 0 {
		return x, nil
	}
	y := make([]F, len(free))
	for k, i := range free {
		y[k] = b[i] - a.raw().RowDot(int(i), x)
	}
	if err := solveInPlace(ctx, a.raw().Submatrix(free, free), y); err != nil {
		return nil, err
	}
	for k, i := range free {
		if x[i] = y[k]; !num.Finite(x[i]) {
			return nil, fmt.Errorf("%w: the solution overflows %s at node %d; rescale the problem", ErrNotFinite, num.Name[F](), i)
		}
	}
	return x, nil
}

func checkSystem[F mesh.Float](a *Matrix[F], b []F, fixed Dirichlet[F]) error {
	if a.Rows != a.Cols || a.Rows != len(b) || len(fixed.Nodes) != len(fixed.Values) {
		panic(mat.ErrShape)
	}
	if err := a.raw().Check(); err != nil {
		return fmt.Errorf("%w matrix: %w", ErrInvalid, err)
	}
	if i := num.FirstNonFinite(b); i >= 0 {
		return fmt.Errorf("%w: the right-hand side is %v in row %d", ErrNotFinite, b[i], i)
	}
	if k := num.FirstNonFinite(fixed.Values); k >= 0 {
		return fmt.Errorf("%w: the fixed value of node %d is %v", ErrNotFinite, fixed.Nodes[k], fixed.Values[k])
	}
	return checkIndices("fixed node", fixed.Nodes, a.Rows)
}

// solveInPlace overwrites x with A⁻¹x.
func solveInPlace[F mesh.Float](ctx context.Context, a *csr.Matrix[F], x []F) error {
	if annihilatesConstants(a) {
		return singular[F]()
	}
	var work []F
	isSymmetric := symmetric(a)
	// solve refuses a factorization that has only rounding errors in the place of a
	// zero pivot.
	solve := func(inverse func(x []F, work *[]F)) error {
		if isSymmetric && hasNullVector(a, func(z []F) { inverse(z, &work) }) {
			return singular[F]()
		}
		inverse(x, &work)
		return nil
	}
	if isSymmetric {
		var f chol.Factor[F]
		err := f.Compute(ctx, a, chol.Settings{})
		if err == nil {
			return solve(f.Solve)
		}
		// A zero pivot may be cured by exchanging rows.
		if !errors.Is(err, chol.ErrNotPositive) && !errors.Is(err, chol.ErrSingular) {
			return err
		}
	}
	var f lu.Factor[F]
	err := f.Compute(ctx, a)
	if errors.Is(err, lu.ErrSingular) {
		return singular[F]()
	}
	if err != nil {
		return err
	}
	return solve(f.Solve)
}

// hasNullVector reports whether a symmetric matrix with a positive diagonal D is singular
// up to rounding, as that of a solid is if it can still slide or turn. Inverse iteration
// on D⁻¹A magnifies a vector by at most the reciprocal of the eigenvalue nearest to zero,
// and by nearly that much in its second step.
func hasNullVector[F mesh.Float](a *csr.Matrix[F], invert func([]F)) bool {
	diagonal, z := a.Diagonal(), make([]F, a.Rows)
	random := rand.New(rand.NewPCG(1, 1))
	for i, d := range diagonal {
		if d <= 0 {
			return false
		}
		z[i] = F(random.Float64()-0.5) / num.Sqrt(d)
	}
	norm := func() (squares float64) {
		for i, d := range diagonal {
			squares += float64(d) * float64(z[i]) * float64(z[i])
		}
		return math.Sqrt(squares)
	}
	for range 2 {
		size := norm()
		for i, d := range diagonal {
			z[i] = F(float64(z[i]) * float64(d) / size)
		}
		invert(z)
	}
	return norm()*num.Eps[F]() > 1
}

func singular[F mesh.Float]() error {
	cure := "fix a value in every connected part of the mesh (for a solid, enough that it can neither slide nor turn), add a mass term, or move a shift off the eigenvalue"
	if num.Single[F]() {
		cure += "; a very fine mesh may need float64"
	}
	return fmt.Errorf("%w: %s", ErrSingular, cure)
}

// annihilatesConstants reports whether every row sums to zero up to rounding. It
// finds forgotten Dirichlet data without the cost of two factorizations.
func annihilatesConstants[F mesh.Float](a *csr.Matrix[F]) bool {
	for i := range a.Rows {
		var sum, size float64
		_, vals := a.Row(i)
		for _, v := range vals {
			sum += float64(v)
			size += math.Abs(float64(v))
		}
		if math.Abs(sum) > 8*num.Eps[F]()*size {
			return false
		}
	}
	return true
}

// symmetric reports whether every entry has a mirror image that differs by no
// more than rounding, measured against the diagonal.
func symmetric[F mesh.Float](a *csr.Matrix[F]) bool {
	return nil == parallel.Check(context.Background(), a.Rows, grain, func(i int) error {
		cols, vals := a.Row(i)
		for k, j := range cols {
			mirrorCols, mirrorVals := a.Row(int(j))
			p, found := slices.BinarySearch(mirrorCols, int32(i))
			if !found {
				return ErrInvalid
			}
			gap := num.Abs(vals[k] - mirrorVals[p])
			if gap > 0 && gap > F(8*num.Eps[F]())*num.Sqrt(num.Abs(a.At(i, i)))*num.Sqrt(num.Abs(a.At(int(j), int(j)))) {
				return ErrInvalid
			}
		}
		return nil
	})
}
