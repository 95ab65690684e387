package corrector

import (
	"context"
	"slices"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/amg"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/linalg/dense"
	"github.com/swell/swell/internal/simd"
	"github.com/swell/swell/mesh"
)

// A blockForm is a way to approximate the inverse of the saddle-point matrix at
// (x, y). V is a V-cycle for A, and S = I V Iᵀ costs one for each constraint.
type blockForm int

const (
	// coarseTriangular is (V(x + Iᵀ A_H y), −A_H y). It costs nothing to set up,
	// but A_H is far from S⁻¹ where κ varies much within coarse triangles.
	coarseTriangular blockForm = iota
	// exactTriangular is the same with S⁻¹ for A_H.
	exactTriangular
	// projected is (V x − V Iᵀν, ν) with ν = S⁻¹(I V x − y). It keeps to the
	// constraints, which halves the iterations, and stores V Iᵀ.
	projected
)

const (
	// Up to these constraints and entries of V Iᵀ, the projected form pays.
	maxProjectedRows, maxProjectedEntries = 64, 1 << 22
	// maxExactRows bounds the size of the dense matrix S.
	maxExactRows = 2048
)

// blockInverse preconditions the saddle-point matrix of a patch.
type blockInverse[F mesh.Float] struct {
	form               blockForm
	constraint, coarse *csr.Matrix[F]
	hierarchy          amg.Hierarchy[F]
	schur              dense.LU[F]
	responses          []F // the columns of V Iᵀ, or one at a time

	work    amg.Work[F]
	entries []F // of S
	product []F
}

// compute prepares the form that suits the size of the patch.
func (b *blockInverse[F]) compute(ctx context.Context, a, constraint, coarse *csr.Matrix[F], floating bool) error {
	b.form, b.constraint, b.coarse = coarseTriangular, constraint, coarse
	k := b.constraint.Rows
	if floating && k > 0 {
		a, b.coarse = tiedDown(a), tiedDown(b.coarse)
	}
	b.product = num.Resize(b.product, k)
	if err := b.hierarchy.Compute(ctx, a); err != nil {
		return err
	}
	if k <= maxProjectedRows && k*a.Rows <= maxProjectedEntries {
		return b.factorSchur(ctx, projected)
	}
	return nil
}

// tiedDown returns a with its largest entry, a diagonal one, doubled. This
// change of rank one removes the null space of a floating patch.
func tiedDown[F mesh.Float](a *csr.Matrix[F]) *csr.Matrix[F] {
	tied := *a
	if tied.Val = slices.Clone(a.Val); len(a.Val) > 0 {
		tied.Val[slices.Index(a.Val, slices.Max(a.Val))] *= 2
	}
	return &tied
}

// patience returns the iterations after which it pays to go over to the form
// exactTriangular, if that is an option.
func (b *blockInverse[F]) patience() (iterations int, ok bool) {
	k := b.constraint.Rows
	return 60 + k/8, b.form == coarseTriangular && k <= maxExactRows
}

// factorSchur goes over to one of the forms that need S.
func (b *blockInverse[F]) factorSchur(ctx context.Context, form blockForm) error {
	k, n := b.constraint.Rows, b.constraint.Cols
	stride := 0
	if form == projected {
		stride = n
	}
	b.form, b.entries = form, num.Resize(b.entries, k*k)
	b.responses = num.Resize(b.responses, max(n, k*stride))
	for i := range k {
		if err := ctx.Err(); err != nil {
			return err
		}
		z := b.responses[i*stride:][:n]
		clear(z)
		b.constraint.AddRow(z, 1, i)
		b.hierarchy.Cycle(z, z, &b.work)
		for j := range i + 1 {
			s := b.constraint.RowDot(j, z)
			b.entries[i*k+j], b.entries[j*k+i] = s, s
		}
	}
	return b.schur.Factor(b.entries, k)
}

// apply overwrites the fine part x and the coarse part y.
func (b *blockInverse[F]) apply(x, y []F) {
	switch b.form {
	case projected:
		b.project(x, y)
		return
	case exactTriangular:
		b.schur.Solve(y)
	case coarseTriangular:
		b.coarse.MulVec(b.product, y)
		copy(y, b.product)
	}
	for i, v := range y {
		b.constraint.AddRow(x, v, i)
		y[i] = -v
	}
	b.hierarchy.Cycle(x, x, &b.work)
}

func (b *blockInverse[F]) project(x, y []F) {
	b.hierarchy.Cycle(x, x, &b.work)
	for i := range y {
		y[i] = b.constraint.RowDot(i, x) - y[i]
	}
	b.schur.Solve(y)
	for i, nu := range y {
		simd.Axpy(x, -nu, b.responses[i*len(x):][:len(x)])
	}
}
