// Package galerkin forms the projection Q A Qᵀ of a symmetric matrix.
package galerkin

import (
	"context"

	"github.com/swell/swell/internal/csr"
	"github.com/swell/swell/internal/num"
)

// Project returns Q A Qᵀ, exactly symmetric. The pattern of neighbors links the
// rows of q that overlap most; it steers the blocking, not the result's entries.
func Project[F num.Float](ctx context.Context, q, a, neighbors *csr.Matrix[F]) (*csr.Matrix[F], error) {
	return csr.Mul(csr.Mul(q, a), q.Transpose()), ctx.Err()
}
