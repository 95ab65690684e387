package reduced

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/swell/swell/internal/linalg/dense"
	"github.com/swell/swell/internal/simd"
)

// A projection is a system on a few vectors V: the matrices Vᵀ A_k V, and the rows
// b_jᵀ V and L V.
type projection struct {
	terms          []block
	loads, outputs block
}

func (p projection) size() int { return p.loads.length }

// restricted returns the projection on the vectors whose coordinates are the rows of q.
func (p projection) restricted(q block) projection {
	columns := q.transposed()
	r := projection{loads: p.loads.times(columns), outputs: p.outputs.times(columns)}
	for _, term := range p.terms {
		r.terms = append(r.terms, q.times(term).times(columns))
	}
	return r
}

// A level is a projection that is ready to be solved.
type level struct {
	projection
	// coordinates holds the level's vectors in the model's basis. Nil stands for
	// that basis itself.
	coordinates *block
	diagonal    bool // all terms are
}

// newLevel restricts p to the given vectors, and may try to diagonalize the result.
func newLevel(p projection, coordinates *block, diagonalize bool) *level {
	if coordinates != nil {
		p = p.restricted(*coordinates)
	}
	if p.size() == 0 {
		return &level{p, coordinates, true}
	}
	if diagonalize {
		if modes, ok := commonModes(p); ok {
			if modal := p.restricted(modes); !slices.ContainsFunc(modal.terms, hasCoupling) {
				if coordinates != nil {
					modes = modes.times(*coordinates)
				}
				return &level{modal, &modes, true}
			}
		}
	}
	return &level{p, coordinates, false}
}

// commonModes returns, as rows, the only vectors that can diagonalize all terms:
// the eigenvectors of a generic combination of them, against the best conditioned
// of those that are definite.
func commonModes(p projection) (modes block, ok bool) {
	n := p.size()
	var best *mat.Cholesky
	combination := newBlock(n, n)
	for k, term := range p.terms {
		if size := floats.Norm(term.values, math.Inf(1)); size > 0 {
			simd.Axpy(combination.values, 1/(size*math.Sqrt(float64(k)+math.Pi)), term.values)
		}
		factor := new(mat.Cholesky)
		if factor.Factorize(mat.NewSymDense(n, term.values)) && (best == nil || factor.Cond() < best.Cond()) {
			best = factor
		}
	}
	var inverse mat.TriDense
	if best == nil || inverse.InverseTri(best.RawU()) != nil {
		return block{}, false
	}
	columns := block{n, n, mat.DenseCopyOf(&inverse).RawMatrix().Data}
	rows := columns.transposed()
	_, vectors := new(dense.SymmetricEigen).Compute(rows.times(combination).times(columns).values, n)
	return block{n, n, vectors}.times(rows), true
}

// hasCoupling reports whether a has more than rounding errors off its diagonal.
func hasCoupling(a block) bool {
	const rounding = 1e-10
	diagonal := make([]float64, a.count)
	for i := range diagonal {
		diagonal[i] = math.Abs(a.row(i)[i])
	}
	typical := median(slices.Clone(diagonal))
	for i := range diagonal {
		for j, v := range a.row(i)[:i] {
			if !(math.Abs(v) <= rounding*math.Sqrt(diagonal[i]+typical)*math.Sqrt(diagonal[j]+typical)) {
				return true
			}
		}
	}
	return false
}

// median sorts x.
func median(x []float64) float64 {
	slices.Sort(x)
	return x[len(x)/2]
}

// solve returns the coordinates of the solution in the level's vectors, and its
// outputs. Both are nil if the projection is singular.
func (l *level) solve(c Coefficients) (x, y []complex128) {
	x = make([]complex128, l.size())
	for j, weight := range c.Loads {
		for i, v := range l.loads.row(j) {
			x[i] += scaled(v, weight)
		}
	}
	if l.diagonal {
		for i := range x {
			var pivot complex128
			for k, weight := range c.Terms {
				pivot += scaled(l.terms[k].values[i*(len(x)+1)], weight)
			}
			x[i] /= pivot
		}
	} else if !solveDense(l.terms, c.Terms, x) {
		return nil, nil
	}
	if !finite(x) {
		return nil, nil
	}
	y = make([]complex128, l.outputs.count)
	for i := range y {
		y[i] = dot(l.outputs.row(i), x)
	}
	return x, y
}

// inBasis returns the real and the imaginary part of the solution x, as coordinates
// in the model's basis.
func (l *level) inBasis(x []complex128) block {
	parts := block{length: len(x)}
	parts.appendParts(x)
	if l.coordinates == nil {
		return parts
	}
	return parts.times(*l.coordinates)
}

func dot(a []float64, x []complex128) (sum complex128) {
	for i, v := range a {
		sum += scaled(v, x[i])
	}
	return sum
}
