package amg

import (
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/csr"
)

const (
	// strength is the part of a row's most negative entry from which an entry
	// is strong.
	strength = 0.25
	// dominance is the row sum, relative to the diagonal, from which smoothing
	// alone deals with a row.
	dominance = 0.6

	unassigned = -1
)

// A rowSummary holds what coarsening needs to know of a row.
type rowSummary[F num.Float] struct {
	diagonal, sum F
	strong        F // entries below this are strong
}

// needsCoarsening reports whether the row has an error that smoothing leaves.
func (r rowSummary[F]) needsCoarsening() bool {
	return r.strong < 0 && r.sum < dominance*r.diagonal
}

// measure summarizes the rows of a.
func (b *builder[F]) measure(a *csr.Matrix[F]) {
	b.rows = num.Resize(b.rows, a.Rows)
	for i := range b.rows {
		var diagonal, sum, lowest F
		cols, vals := a.Row(i)
		for k, v := range vals {
			sum += v
			if int(cols[k]) == i {
				diagonal = v
			} else if v < lowest {
				lowest = v
			}
		}
		b.rows[i] = rowSummary[F]{diagonal, sum, strength * lowest}
	}
}

// aggregate groups the rows that need coarsening, and returns the number of
// groups. Each has two rows or more, so the levels at least halve.
func (b *builder[F]) aggregate(a *csr.Matrix[F]) int {
	b.group = num.Resize(b.group, a.Rows)
	for i := range b.group {
		b.group[i] = unassigned
	}
	var count int32
	for i, row := range b.rows {
		if b.group[i] == unassigned && row.needsCoarsening() && b.claimNeighbours(a, i, count) {
			count++
		}
	}
	// Joining only the groups as first formed keeps them compact.
	b.cores = append(b.cores[:0], b.group...)
	for i, row := range b.rows {
		if b.group[i] != unassigned || !row.needsCoarsening() {
			continue
		}
		j := b.partner(a, i)
		if b.group[j] == unassigned {
			b.group[j] = count
			count++
		}
		b.group[i] = b.group[j]
	}
	return int(count)
}

// claimNeighbours makes a group of i and its neighbours, if it has some and all
// are free. Only links that are strong from both ends count, so that a soft
// row does not tie two stiff regions together.
func (b *builder[F]) claimNeighbours(a *csr.Matrix[F], i int, group int32) bool {
	cols, vals := a.Row(i)
	b.members = b.members[:0]
	for k, j := range cols {
		if v := vals[k]; v < b.rows[i].strong && v < b.rows[j].strong {
			if b.group[j] != unassigned {
				return false
			}
			b.members = append(b.members, j)
		}
	}
	if len(b.members) == 0 {
		return false
	}
	b.group[i] = group
	for _, j := range b.members {
		b.group[j] = group
	}
	return true
}

// partner returns the strongest of the strong neighbours of i that are in a
// core, or failing that, of all.
func (b *builder[F]) partner(a *csr.Matrix[F], i int) int32 {
	best, bestInCore := int32(unassigned), int32(unassigned)
	lowest, lowestInCore := F(0), b.rows[i].strong
	cols, vals := a.Row(i)
	for k, j := range cols {
		v := vals[k]
		if v < lowest {
			best, lowest = j, v
		}
		if v < lowestInCore && b.cores[j] != unassigned {
			bestInCore, lowestInCore = j, v
		}
	}
	if bestInCore != unassigned {
		return bestInCore
	}
	return best
}
