package assembly

import (
	"fmt"

	"github.com/swell/swell/internal/element"
	"github.com/swell/swell/mesh"
)

// A Function is a member of a Lagrange space, given by its value at each node.
type Function[F mesh.Float] struct {
	Space  *Lagrange[F]
	Values []F
}

// NewFunction returns the function with coefficients x in s, as a member of
// s.Fine(). It shares no storage with x, and panics if x has the wrong length.
func NewFunction[F mesh.Float](s Space[F], x []F) Function[F] {
	s.Coarse().mustFit(x)
	u := Function[F]{s.Fine(), make([]F, s.Fine().Dim())}
	if q := s.Basis(); q != nil {
		q.MulTransVec(u.Values, x)
	} else {
		copy(u.Values, x)
	}
	return u
}

func (l *Lagrange[F]) mustFit(x []F) {
	if len(x) != l.Dim() {
		panic(fmt.Sprintf("assembly: %d values for a space of dimension %d", len(x), l.Dim()))
	}
}

// combine returns u in the triangle with the given nodes, at the point where the
// basis is shapes. Differences keep a large mean value out of the derivatives.
func (u Function[F]) combine(cell []int32, shapes []element.Shape) element.Shape {
	first := float64(u.Values[cell[0]])
	sum := element.Shape{U: first}
	for a := 1; a < len(cell); a++ {
		rise, s := float64(u.Values[cell[a]])-first, &shapes[a]
		sum.U += rise * s.U
		sum.Xi += rise * s.Xi
		sum.Eta += rise * s.Eta
	}
	return sum
}
