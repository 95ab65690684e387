package strips

import (
	"context"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/linalg/blocked"
	"github.com/swell/swell/internal/linalg/csr"
)

// assembled is a sparse matrix with a strip for each chunk of its blocked form.
type assembled[F num.Float] struct {
	layout  Layout
	rows    *csr.Matrix[F]
	blocked *blocked.Matrix[F]
}

// FromCSR returns the symmetric matrix a, which it keeps. The error is that of ctx.
func FromCSR[F num.Float](ctx context.Context, a *csr.Matrix[F]) (Matrix[F], error) {
	b, err := blocked.New(ctx, a, blocked.NewLayout(a))
	m := &assembled[F]{layout: Layout{Place: b.Place, Starts: []int{0}}, rows: a, blocked: b}
	for chunk := range b.Chunks() {
		_, end := b.Chunk(chunk)
		m.layout.Starts = append(m.layout.Starts, end)
	}
	return m, err
}

func (m *assembled[F]) Layout() *Layout { return &m.layout }

func (m *assembled[F]) Rows(places []int32) *csr.Matrix[float64] {
	var entries csr.Triplets[float64]
	for i, place := range places {
		cols, vals := m.rows.Row(int(m.blocked.Order[place]))
		for k, j := range cols {
			entries.Add(int32(i), m.layout.Place[j], float64(vals[k]))
		}
	}
	return entries.Matrix(len(places), m.layout.Len())
}

type assembledProduct[F num.Float] struct {
	team  *parallel.Team
	sweep func(chunk int)
	x     []F
	use   func(strip int, y []F)
}

func (m *assembled[F]) NewProduct() Product[F] {
	p, y := &assembledProduct[F]{team: parallel.NewTeam(m.blocked.Chunks())}, make([]F, m.layout.Len())
	p.sweep = func(chunk int) {
		lo, hi := m.blocked.Chunk(chunk)
		clear(y[lo:hi])
		m.blocked.Sweep(y, p.x, chunk, nil)
		p.use(chunk, y[lo:hi])
	}
	return p
}

func (p *assembledProduct[F]) Team() *parallel.Team { return p.team }

func (p *assembledProduct[F]) Apply(x []F, use func(strip int, y []F), _ ...[]F) {
	p.x, p.use = x, use
	p.team.Run(p.sweep)
}

func (p *assembledProduct[F]) PartOf(strip int) int { return strip }
