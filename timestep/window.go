package timestep

import "github.com/swell/swell/internal/base/num"

// A stencil weighs the five steps around the current one.
type stencil [5]float64

// The centred differences, which are Δtᵏ times the k-th derivative to second order.
var (
	current          = stencil{0, 0, 1, 0, 0}
	firstDifference  = stencil{0, -0.5, 0, 0.5, 0}
	secondDifference = stencil{0, 1, -2, 1, 0}
	thirdDifference  = stencil{-0.5, 1, 0, -1, 0.5}
	fourthDifference = stencil{1, -4, 6, -4, 1}
)

// plus returns s + c t.
func (s stencil) plus(c float64, t stencil) stencil {
	for k := range s {
		s[k] += c * t[k]
	}
	return s
}

// extrapolated is how many samples determine one outside the run.
const extrapolated = 6

// A window holds a vector at the steps around the current one. It samples each step
// once, in order. It never asks for a time outside the run, where data may be
// undefined or jump, but continues them by a polynomial.
type window[F num.Float] struct {
	slots  [extrapolated + 2][]F
	sample func(n int, dst []F) error
	last   int // step of the run
	next   int // step to sample
}

func newWindow[F num.Float](length, steps int, sample func(n int, dst []F) error) *window[F] {
	w := &window[F]{sample: sample, last: steps}
	for k := range w.slots {
		w.slots[k] = make([]F, length)
	}
	return w
}

func (w *window[F]) slot(n int) int { return (n + 2) % len(w.slots) }

func (w *window[F]) at(n int) []F { return w.slots[w.slot(n)] }

// moveTo makes the steps from n-2 to n+2 known. It must be called for 0, 1, 2 and so on.
func (w *window[F]) moveTo(n int) error {
	known := min(extrapolated, w.last+1)
	for ; w.next <= max(n+2, known-1); w.next++ {
		if w.next > w.last {
			w.extrapolate(w.next, -1, known)
		} else if err := w.sample(w.next, w.at(w.next)); err != nil {
			return err
		}
	}
	if n == 0 {
		w.extrapolate(-1, 1, known)
		w.extrapolate(-2, 1, known)
	}
	return nil
}

// extrapolate sets step n so that the difference of the given order over it and the next
// steps in a direction is zero.
func (w *window[F]) extrapolate(n, direction, order int) {
	for i := range w.at(n) {
		sum, binomial := 0.0, -1.0
		for k := 1; k <= order; k++ {
			binomial *= float64(k-1-order) / float64(k)
			sum += binomial * float64(w.at(n + k*direction)[i])
		}
		w.at(n)[i] = F(sum)
	}
}

// weigh returns entry i under a stencil around step n.
func (w *window[F]) weigh(i, n int, s *stencil) (sum float64) {
	for k, weight := range s {
		if weight != 0 {
			sum += weight * float64(w.at(n + k - 2)[i])
		}
	}
	return sum
}
