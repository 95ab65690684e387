package assembly

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/mesh"
)

// A VectorSpace holds functions of n components that each lie in one [Space]. The
// unknown of component c at node i has the number n·i + c. With two components, that
// is the order of a vector field in package vtk.
//
// It is immutable and safe to share.
type VectorSpace[F mesh.Float] struct {
	scalar     Space[F]
	components int
}

// NewVectorSpace returns the space with the given number of components in s. The
// error wraps [ErrInvalid] or [mesh.ErrTooLarge].
func NewVectorSpace[F mesh.Float](s Space[F], components int) (*VectorSpace[F], error) {
	if components < 1 {
		return nil, fmt.Errorf("%w space: %d components; give at least 1", ErrInvalid, components)
	}
	if nodes := s.Coarse().Dim(); components > math.MaxInt32/nodes {
		return nil, fmt.Errorf("%w: %d components at %d nodes; lower the degree or coarsen the mesh", mesh.ErrTooLarge, components, nodes)
	}
	return &VectorSpace[F]{s, components}, nil
}

// Dim returns the number of unknowns.
func (s *VectorSpace[F]) Dim() int { return s.components * s.scalar.Coarse().Dim() }

// Bilinear is [Bilinear] for a kernel that sees each component of the trial function
// u and the test function v. The kernel must neither modify nor keep the slices.
func (s *VectorSpace[F]) Bilinear(ctx context.Context, r Region, kernel func(u, v []Value[F], at Site[F]) F) (*Matrix[F], error) {
	n := s.components
	blocks := make([]*Matrix[F], n*n)
	for k := range blocks {
		var err error
		blocks[k], err = bilinear(ctx, s.scalar, r, func() bilinearKernel[F] {
			trial, test, row, col := make([]Value[F], n), make([]Value[F], n), k/n, k%n
			return func(u, v Value[F], at Site[F]) F {
				trial[col], test[row] = u, v
				return kernel(trial, test, at)
			}
		})
		if err != nil {
			return nil, err
		}
	}
	var a csr.Matrix[F]
	a.Reset(s.Dim())
	for i := range s.Dim() {
		for c, block := range blocks[i%n*n:][:n] {
			cols, vals := block.raw().Row(i / n)
			for k, j := range cols {
				a.Append(int32(n*int(j)+c), vals[k])
			}
		}
		a.EndRow()
	}
	return (*Matrix[F])(a.Sorted()), nil
}

// Linear is [Linear] for a kernel that sees each component of the test function v.
// The kernel must neither modify nor keep the slice.
func (s *VectorSpace[F]) Linear(ctx context.Context, r Region, kernel func(v []Value[F], at Site[F]) F) ([]F, error) {
	b := make([]F, s.Dim())
	for c := range s.components {
		part, err := linear(ctx, s.scalar, r, func() linearKernel[F] {
			test := make([]Value[F], s.components)
			return func(v Value[F], at Site[F]) F {
				test[c] = v
				return kernel(test, at)
			}
		})
		if err != nil {
			return nil, err
		}
		for i, value := range part {
			b[s.components*i+c] = value
		}
	}
	return b, nil
}

// Dirichlet returns the data that give the listed components, or all if none is
// listed, the values of g on the edges, or zero if g is nil. Its Nodes are numbers
// of unknowns. [Dirichlet.Join] combines the data of several sides. The error wraps
// [ErrInvalid] or [ErrNotFinite].
func (s *VectorSpace[F]) Dirichlet(edges []int32, g func(p mesh.Point[F], component int) F, components ...int) (fixed Dirichlet[F], err error) {
	if len(components) == 0 {
		components = make([]int, s.components)
		for c := range components {
			components[c] = c
		}
	}
	for _, c := range components {
		if c < 0 || c >= s.components {
			return Dirichlet[F]{}, fmt.Errorf("%w component: %d is outside 0 to %d", ErrInvalid, c, s.components-1)
		}
		var values func(mesh.Point[F]) F
		if g != nil {
			values = func(p mesh.Point[F]) F { return g(p, c) }
		}
		part, err := s.scalar.Coarse().Dirichlet(edges, values)
		if err != nil {
			return Dirichlet[F]{}, fmt.Errorf("component %d: %w", c, err)
		}
		for k, i := range part.Nodes {
			part.Nodes[k] = int32(s.components*int(i) + c)
		}
		fixed = fixed.Join(part)
	}
	return fixed, nil
}

// Functions returns each component of the function with coefficients x, as
// [NewFunction] does. It panics if x has the wrong length.
func (s *VectorSpace[F]) Functions(x []F) []Function[F] {
	if len(x) != s.Dim() {
		panic(mat.ErrShape)
	}
	functions, part := make([]Function[F], s.components), make([]F, len(x)/s.components)
	for c := range functions {
		for i := range part {
			part[i] = x[s.components*i+c]
		}
		functions[c] = NewFunction(s.scalar, part)
	}
	return functions
}
