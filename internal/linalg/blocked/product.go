package blocked

import (
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/base/parallel"
)

// A Multiplier applies matrices of one layout on a team of threads, without
// allocating. It serves one goroutine.
type Multiplier[F num.Float] struct {
	layout *Layout
	team   *parallel.Team
	sweep  func(c int)

	matrix *Matrix[F]
	y, x   []F
}

// NewMultiplier returns a multiplier on a team with a part for each chunk.
func NewMultiplier[F num.Float](l *Layout, team *parallel.Team) *Multiplier[F] {
	p := &Multiplier[F]{layout: l, team: team}
	p.sweep = func(c int) {
		lo, hi := l.Chunk(c)
		clear(p.y[lo:hi])
		p.matrix.Sweep(p.y, p.x, c, nil)
	}
	return p
}

// Mul sets y = A x, for vectors in the layout's order.
func (p *Multiplier[F]) Mul(y []F, a *Matrix[F], x []F) {
	p.matrix, p.y, p.x = a, y, x
	p.team.Run(p.sweep)
}
