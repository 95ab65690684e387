package testmat

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/csr"
)

// Dense returns a in gonum's form. It must not be empty.
func Dense[F num.Float](a *csr.Matrix[F]) *mat.Dense {
	d := mat.NewDense(a.Rows, a.Cols, nil)
	for i := range a.Rows {
		cols, vals := a.Row(i)
		for k, j := range cols {
			d.Set(i, int(j), float64(vals[k]))
		}
	}
	return d
}

// Symmetric is Dense for a symmetric matrix.
func Symmetric[F num.Float](a *csr.Matrix[F]) *mat.SymDense {
	return mat.NewSymDense(a.Rows, Dense(a).RawMatrix().Data)
}

// Solve returns A⁻¹b by gonum's dense LU in float64. The error is gonum's
// report of a singular or ill-conditioned matrix.
func Solve[F num.Float](a *csr.Matrix[F], b []F) ([]float64, error) {
	x := make([]float64, len(b))
	if len(b) == 0 {
		return x, nil
	}
	err := mat.NewVecDense(len(x), x).SolveVec(Dense(a), mat.NewVecDense(len(b), num.Convert[float64](b)))
	return x, err
}

// BackwardError returns ‖b − Ax‖/‖|A||x| + |b|‖ in the maximum norm, computed
// in float64. A stable solver keeps it to a small multiple of ε.
func BackwardError[F num.Float](a *csr.Matrix[F], x, b []F) float64 {
	residual, scale := 0.0, math.SmallestNonzeroFloat64
	for i := range a.Rows {
		r, s := float64(b[i]), math.Abs(float64(b[i]))
		cols, vals := a.Row(i)
		for k, j := range cols {
			term := float64(vals[k]) * float64(x[j])
			r, s = r-term, s+math.Abs(term)
		}
		residual, scale = max(residual, math.Abs(r)), max(scale, s)
	}
	return residual / scale
}

// RelativeError returns ‖got − want‖/‖want‖ in the maximum norm.
func RelativeError[F num.Float](got []F, want []float64) float64 {
	difference, scale := 0.0, math.SmallestNonzeroFloat64
	for i, w := range want {
		difference, scale = max(difference, math.Abs(float64(got[i])-w)), max(scale, math.Abs(w))
	}
	return difference / scale
}
