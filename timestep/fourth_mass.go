package timestep

import (
	"cmp"
	"context"
	"slices"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/linalg/chol"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/linalg/strips"
	"github.com/swell/swell/internal/simd"
)

// A blockMass is the mass of the free unknowns: a diagonal, and a block for each set of
// them that entries off the diagonal connect. Its indices are places in a layout.
type blockMass[F num.Float] struct {
	diagonal []F // zero at the fixed unknowns
	blocks   []massBlock[F]
	places   []int32              // those of each block in turn, in the order of its inverse
	number   map[int32]int32      // of each of those in that list
	rows     *csr.Matrix[float64] // of the mass, for each of them, without the fixed columns
	toFixed  []fixedEntry[F]
}

// A massBlock has the entries lo to hi-1 of the list of places.
type massBlock[F num.Float] struct {
	lo, hi  int
	matrix  *csr.Matrix[float64]
	inverse *chol.Inverse[F]
}

// A fixedEntry couples the free unknown at a place to a fixed one, given by its number.
type fixedEntry[F num.Float] struct {
	place, fixed int32
	value        F
}

func fixedEntries[F num.Float](a *csr.Matrix[F], fixed []int32, l *strips.Layout) (entries []fixedEntry[F]) {
	for k, i := range fixed {
		cols, vals := a.Row(int(i))
		for n, j := range cols {
			if _, isFixed := slices.BinarySearch(fixed, j); !isFixed && vals[n] != 0 {
				entries = append(entries, fixedEntry[F]{l.Place[j], int32(k), vals[n]})
			}
		}
	}
	return entries
}

func newBlockMass[F num.Float](ctx context.Context, s System[F], l *strips.Layout) (*blockMass[F], error) {
	a := raw(s.Mass)
	m := &blockMass[F]{diagonal: strips.Arranged(l, a.Diagonal()), number: map[int32]int32{}, toFixed: fixedEntries(a, s.Fixed, l)}
	for _, i := range s.Fixed {
		m.diagonal[l.Place[i]] = 0
	}
	components := connectedUnknowns(a, s.Fixed)
	m.blocks = make([]massBlock[F], len(components))
	err := parallel.NewPool(func() *chol.Factor[float64] { return new(chol.Factor[float64]) }).For(ctx, len(components),
		func(f *chol.Factor[float64], k int) (err error) {
			m.blocks[k].matrix = principalBlock(a, components[k])
			m.blocks[k].inverse, err = invert[F](ctx, f, m.blocks[k].matrix)
			return err
		})
	if err != nil {
		return nil, err
	}
	var unknowns []int32
	for k := range m.blocks {
		b := &m.blocks[k]
		b.lo, b.hi = len(m.places), len(m.places)+len(components[k])
		for _, row := range b.inverse.Order {
			i := components[k][row]
			m.number[l.Place[i]] = int32(len(m.places))
			m.places, unknowns = append(m.places, l.Place[i]), append(unknowns, i)
		}
	}
	m.rows = m.freeRows(a, unknowns, l)
	return m, nil
}

func invert[F num.Float](ctx context.Context, f *chol.Factor[float64], a *csr.Matrix[float64]) (*chol.Inverse[F], error) {
	if err := f.Compute(ctx, a, chol.Settings{Serial: true}); err != nil {
		return nil, solveError(ctx, err, assembly.ErrSingular)
	}
	return chol.Invert[F](f), nil
}

// inversesWith returns those of the blocks after scale times added has joined them. Only
// the pattern decides the order of an inverse, so that stays the same.
func (m *blockMass[F]) inversesWith(ctx context.Context, added *csr.Matrix[float64], scale float64) (inverses []*chol.Inverse[F], err error) {
	inverses = make([]*chol.Inverse[F], len(m.blocks))
	return inverses, parallel.For(ctx, len(m.blocks), func(_, k int) (err error) {
		b := &m.blocks[k]
		var entries csr.Triplets[float64]
		gains := false
		for i, row := range b.inverse.Order {
			cols, vals := added.Row(b.lo + i)
			for n, j := range cols {
				entries.Add(row, b.inverse.Order[int(j)-b.lo], vals[n])
				gains = gains || vals[n] != 0
			}
		}
		if inverses[k] = b.inverse; gains {
			inverses[k], err = invert[F](ctx, new(chol.Factor[float64]), csr.Add(b.matrix, scale, entries.Matrix(b.hi-b.lo, b.hi-b.lo)))
		}
		return err
	})
}

// freeRows returns rows of a with places as columns, less the zeros and the fixed columns.
// The columns of a row are in no order.
func (m *blockMass[F]) freeRows(a *csr.Matrix[F], unknowns []int32, l *strips.Layout) *csr.Matrix[float64] {
	rows := new(csr.Matrix[float64])
	rows.Reset(l.Len())
	for _, i := range unknowns {
		cols, vals := a.Row(int(i))
		for k, j := range cols {
			if vals[k] != 0 && m.diagonal[l.Place[j]] != 0 {
				rows.Append(l.Place[j], float64(vals[k]))
			}
		}
		rows.EndRow()
	}
	return rows
}

// connectedUnknowns returns the ascending sets of two or more free unknowns that the entries
// of a connect, largest first.
func connectedUnknowns[F num.Float](a *csr.Matrix[F], fixed []int32) (components [][]int32) {
	seen := make([]bool, a.Rows)
	for _, i := range fixed {
		seen[i] = true
	}
	for first := range a.Rows {
		if seen[first] || a.RowStart[first+1]-a.RowStart[first] == 1 {
			continue
		}
		members := []int32{int32(first)}
		seen[first] = true
		for next := 0; next < len(members); next++ {
			cols, vals := a.Row(int(members[next]))
			for k, j := range cols {
				if !seen[j] && vals[k] != 0 {
					seen[j], members = true, append(members, j)
				}
			}
		}
		if slices.Sort(members); len(members) > 1 {
			components = append(components, members)
		}
	}
	slices.SortStableFunc(components, func(a, b []int32) int { return cmp.Compare(len(b), len(a)) })
	return components
}

// principalBlock returns the rows and columns of a for the ascending unknowns.
func principalBlock[F num.Float](a *csr.Matrix[F], unknowns []int32) *csr.Matrix[float64] {
	block := new(csr.Matrix[float64])
	block.Reset(len(unknowns))
	for _, i := range unknowns {
		cols, vals := a.Row(int(i))
		for k, j := range cols {
			if column, found := slices.BinarySearch(unknowns, j); found {
				block.Append(int32(column), float64(vals[k]))
			}
		}
		block.EndRow()
	}
	return block
}

// each visits the entries of the row at a free place.
func (m *blockMass[F]) each(place int32, visit func(column int32, value float64)) {
	number, inBlock := m.number[place]
	if !inBlock {
		visit(place, float64(m.diagonal[place]))
		return
	}
	cols, vals := m.rows.Row(int(number))
	for k, j := range cols {
		visit(j, vals[k])
	}
}

// weights returns scale over the diagonal, with zeros in the blocks and at the fixed unknowns.
func (m *blockMass[F]) weights(scale float64) []F {
	w := simd.Aligned[F](len(m.diagonal))
	for place, mass := range m.diagonal {
		if mass != 0 {
			w[place] = F(scale / float64(mass))
		}
	}
	for _, place := range m.places {
		w[place] = 0
	}
	return w
}

// A massSolver is one run's storage for solving with the blocks.
type massSolver[F num.Float] struct {
	*blockMass[F]
	shares  [][]int // the blocks of each part of a team
	scratch [][]F   // for each part
	compact []F
}

// newSolver shares the blocks out to the parts, the largest first, each to the part that
// has the least work so far. Parts are taken by halves, so the order alternates.
func (m *blockMass[F]) newSolver(parts int) *massSolver[F] {
	s := &massSolver[F]{blockMass: m, shares: make([][]int, parts), scratch: make([][]F, parts), compact: make([]F, len(m.places))}
	work := make([]int, parts)
	for k, b := range m.blocks {
		turn := slices.Index(work, slices.Min(work))
		part := turn/2 + turn%2*((parts+1)/2)
		work[turn], s.shares[part] = work[turn]+b.inverse.Entries(), append(s.shares[part], k)
		s.scratch[part] = num.Resize(s.scratch[part], max(len(s.scratch[part]), b.inverse.Scratch()))
	}
	return s
}

// apply sets dst = scale M⁻¹ x, given the weights of that scale. The two may be the same.
func (s *massSolver[F]) apply(dst, x, weights []F, scale float64) {
	simd.Gather(s.compact, x, s.places)
	multiply(dst, weights, x)
	for part, blocks := range s.shares {
		for _, k := range blocks {
			s.blocks[k].inverse.Solve(s.compact[s.blocks[k].lo:s.blocks[k].hi], s.scratch[part])
		}
	}
	for k, place := range s.places {
		dst[place] = F(scale * float64(s.compact[k]))
	}
}
