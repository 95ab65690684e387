package krylov

import (
	"math"
	"slices"

	"github.com/swell/swell/internal/base/num"
)

// hessenberg minimizes ‖β e₁ − H y‖ for an upper Hessenberg H that grows by
// columns, keeping H triangular by Givens rotations.
type hessenberg struct {
	triangle  []float64 // column j has j+1 entries
	rotations []rotation
	rhs       []float64 // β e₁, rotated
	result    []float64
}

type rotation struct{ cos, sin float64 }

func (r rotation) apply(x, y float64) (float64, float64) {
	return r.cos*x + r.sin*y, r.cos*y - r.sin*x
}

func (h *hessenberg) reset(beta float64) {
	h.rotations, h.rhs = h.rotations[:0], append(h.rhs[:0], beta)
}

// size returns the number of columns.
func (h *hessenberg) size() int { return len(h.rotations) }

func (h *hessenberg) column(j int) []float64 { return h.triangle[j*(j+1)/2:][:j+1] }

// nextColumn returns the next column down to the diagonal, for filling.
func (h *hessenberg) nextColumn() []float64 {
	j := h.size()
	h.triangle = slices.Grow(h.triangle[:j*(j+1)/2], j+1)[:(j+1)*(j+2)/2]
	return h.column(j)
}

// push adds the next column, given its entry below the diagonal. It refuses a
// column that depends on the others.
func (h *hessenberg) push(below float64) bool {
	j := h.size()
	column := h.column(j)
	for i, r := range h.rotations {
		column[i], column[i+1] = r.apply(column[i], column[i+1])
	}
	pivot := math.Hypot(column[j], below)
	if pivot == 0 {
		return false
	}
	r := rotation{column[j] / pivot, below / pivot}
	column[j] = pivot
	h.rotations, h.rhs = append(h.rotations, r), append(h.rhs, 0)
	h.rhs[j], h.rhs[j+1] = r.apply(h.rhs[j], 0)
	return true
}

// residual returns the minimum.
func (h *hessenberg) residual() float64 { return math.Abs(h.rhs[h.size()]) }

// solution returns the minimizer y, valid until the next call on h.
func (h *hessenberg) solution() []float64 {
	y := num.Resize(h.result, h.size())
	copy(y, h.rhs)
	for j := len(y) - 1; j >= 0; j-- {
		column := h.column(j)
		y[j] /= column[j]
		for i, v := range column[:j] {
			y[i] -= v * y[j]
		}
	}
	h.result = y
	return y
}

// residualCoordinates returns β e₁ − H y, valid until the next call on h.
func (h *hessenberg) residualCoordinates() []float64 {
	c := num.Zeros(h.result, h.size()+1)
	c[h.size()] = h.rhs[h.size()]
	for j, r := range slices.Backward(h.rotations) {
		c[j], c[j+1] = rotation{r.cos, -r.sin}.apply(0, c[j+1])
	}
	h.result = c
	return c
}
