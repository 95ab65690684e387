package timestep

import (
	"cmp"
	"context"
	"slices"
	"sync"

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
	places   []int32 // those of each block in turn, in the order of its inverse
	// numbers returns the position of each of those in that list.
	numbers func() map[int32]int32
	toFixed []fixedEntry[F]
}

// A massBlock has the entries lo to hi-1 of the list of places.
type massBlock[F num.Float] struct {
	lo, hi  int
	members []int32 // the places of the rows of its matrix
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
	m := &blockMass[F]{diagonal: strips.Arranged(l, a.Diagonal()), toFixed: fixedEntries(a, s.Fixed, l)}
	for _, i := range s.Fixed {
		m.diagonal[l.Place[i]] = 0
	}
	components, rowInBlock := connectedUnknowns(a, s.Fixed)
	// Blocks that lie near each other in the layout are solved by one worker, and
	// should share no cache line with those of another.
	slices.SortFunc(components, func(a, b []int32) int { return cmp.Compare(l.Place[a[0]], l.Place[b[0]]) })
	m.blocks = make([]massBlock[F], len(components))
	err := parallel.NewPool(func() *chol.Factor[float64] { return new(chol.Factor[float64]) }).For(ctx, len(components),
		func(f *chol.Factor[float64], k int) (err error) {
			b := &m.blocks[k]
			b.matrix, b.members = principalBlock(a, components[k], rowInBlock), make([]int32, len(components[k]))
			for row, i := range components[k] {
				b.members[row] = l.Place[i]
			}
			b.inverse, err = invert[F](ctx, f, b.matrix)
			return err
		})
	if err != nil {
		return nil, err
	}
	for k := range m.blocks {
		b := &m.blocks[k]
		b.lo, b.hi = len(m.places), len(m.places)+len(b.members)
		for _, row := range b.inverse.Order {
			m.places = append(m.places, b.members[row])
		}
	}
	m.numbers = sync.OnceValue(func() map[int32]int32 {
		numbers := make(map[int32]int32, len(m.places))
		for k, place := range m.places {
			numbers[place] = int32(k)
		}
		return numbers
	})
	return m, nil
}

func invert[F num.Float](ctx context.Context, f *chol.Factor[float64], a *csr.Matrix[float64]) (*chol.Inverse[F], error) {
	if err := f.Compute(ctx, a, chol.Settings{Serial: true}); err != nil {
		return nil, solveError(ctx, err, assembly.ErrSingular)
	}
	return chol.Invert[F](f), nil
}

// inversesWith returns the inverse of each block plus scale times its part of added. Only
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

// freeRows returns rows of a with places as columns, less the zeros and the fixed
// columns. The columns of a row are in no order.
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

// connectedUnknowns returns the ascending sets of two or more free unknowns that
// the entries of a connect. If there are any, it also gives each unknown's position
// in its set, counted from 1.
func connectedUnknowns[F num.Float](a *csr.Matrix[F], fixed []int32) (components [][]int32, positions []int32) {
	if len(a.Col) == a.Rows {
		return nil, nil
	}
	const unseen, seen = 0, -1
	positions = make([]int32, a.Rows)
	for _, i := range fixed {
		positions[i] = seen
	}
	for first := range a.Rows {
		if positions[first] != unseen || a.RowStart[first+1]-a.RowStart[first] == 1 {
			continue
		}
		members := []int32{int32(first)}
		positions[first] = seen
		for next := 0; next < len(members); next++ {
			cols, vals := a.Row(int(members[next]))
			for k, j := range cols {
				if positions[j] == unseen && vals[k] != 0 {
					positions[j], members = seen, append(members, j)
				}
			}
		}
		if slices.Sort(members); len(members) > 1 {
			components = append(components, members)
			for k, i := range members {
				positions[i] = int32(k + 1)
			}
		}
	}
	return components, positions
}

// principalBlock returns the rows and columns of a for one set of [connectedUnknowns].
func principalBlock[F num.Float](a *csr.Matrix[F], unknowns, positions []int32) *csr.Matrix[float64] {
	entries := 0
	for _, i := range unknowns {
		entries += a.RowStart[i+1] - a.RowStart[i]
	}
	block := &csr.Matrix[float64]{RowStart: make([]int, 0, len(unknowns)+1), Col: make([]int32, 0, entries), Val: make([]float64, 0, entries)}
	block.Reset(len(unknowns))
	for _, i := range unknowns {
		cols, vals := a.Row(int(i))
		for k, j := range cols {
			// A stored zero may lead to another set.
			if column := int(positions[j]) - 1; column >= 0 && column < len(unknowns) && unknowns[column] == j {
				block.Append(int32(column), float64(vals[k]))
			}
		}
		block.EndRow()
	}
	return block
}

// each visits the entries of the row at a free place.
func (m *blockMass[F]) each(place int32, visit func(column int32, value float64)) {
	number, inBlock := m.numbers()[place]
	if !inBlock {
		visit(place, float64(m.diagonal[place]))
		return
	}
	k, _ := slices.BinarySearchFunc(m.blocks, int(number)+1, func(b massBlock[F], end int) int { return cmp.Compare(b.hi, end) })
	b := &m.blocks[k]
	cols, vals := b.matrix.Row(int(b.inverse.Order[int(number)-b.lo]))
	for k, j := range cols {
		if vals[k] != 0 {
			visit(b.members[j], vals[k])
		}
	}
}

// multiply sets dst = M x.
func (m *blockMass[F]) multiply(dst, x []F) {
	multiply(dst, m.diagonal, x)
	for _, b := range m.blocks {
		for i, place := range b.members {
			cols, vals := b.matrix.Row(i)
			var sum float64
			for k, j := range cols {
				sum += vals[k] * float64(x[b.members[j]])
			}
			dst[place] = F(sum)
		}
	}
}

// weights returns scale over the diagonal, with zeros in the blocks and at the
// fixed unknowns.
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
