package blocked

import (
	"github.com/swell/swell/internal/base/bitset"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/simd"
)

// longestSliced is the row length up to which slices take less memory than blocks.
const longestSliced = 16

// A packer converts the block rows first to end-1.
type packer[F num.Float] struct {
	chunk[F]
	*Layout
	a          *csr.Matrix[F]
	first, end int32
}

func newChunk[F num.Float](a *csr.Matrix[F], l *Layout, c int) chunk[F] {
	p := packer[F]{Layout: l, a: a, first: int32(l.chunks[c]), end: int32(l.chunks[c+1])}
	p.countSlices()
	p.fillSlices()
	p.listBlocks()
	p.fillBlocks()
	return p.chunk
}

// rows returns the rows of block row b.
func (p *packer[F]) rows(b int32) []int32 {
	return p.Order[side*b : min(int(side*(b+1)), len(p.Order))]
}

// inBlocks reports whether block row b belongs to this chunk and has no slices.
func (p *packer[F]) inBlocks(b int32) bool {
	return p.first <= b && b < p.end && p.sliceStart[b-p.first] == p.sliceStart[b-p.first+1]
}

func (p *packer[F]) countSlices() {
	p.sliceStart = make([]int32, p.end-p.first+1)
	for b := p.first; b < p.end; b++ {
		var longest int32
		for _, i := range p.rows(b) {
			_, vals := p.a.Row(int(i))
			var length int32
			for k := 0; k < len(vals) && length <= longestSliced; k++ {
				if vals[k] != 0 {
					length++
				}
			}
			longest = max(longest, length)
		}
		if longest > longestSliced {
			longest = 0
		}
		p.sliceStart[b-p.first+1] = p.sliceStart[b-p.first] + longest
	}
}

func (p *packer[F]) fillSlices() {
	p.slices = num.Make[simd.Slice[F]](int(p.sliceStart[p.end-p.first]))
	for b := p.first; b < p.end; b++ {
		if p.inBlocks(b) {
			continue
		}
		slices := p.slices[p.sliceStart[b-p.first]:p.sliceStart[b-p.first+1]]
		for r, i := range p.rows(b) {
			cols, vals := p.a.Row(int(i))
			used := 0
			for k, j := range cols {
				if vals[k] != 0 {
					slices[used].Col[r], slices[used].Val[r] = p.Place[j], vals[k]
					used++
				}
			}
			for ; used < len(slices); used++ {
				slices[used].Col[r] = side * b // a zero, at a place that is in the cache
			}
		}
	}
}

// listBlocks finds the blocks that stand for their mirror image too, and then those
// whose mirror image another chunk or a slice holds.
func (p *packer[F]) listBlocks() {
	var set bitset.Set
	set.Reserve(p.Len() / side)
	var found []int32
	p.blockStart = make([]int32, 1, 2*(p.end-p.first)+1)
	for b := p.first; b < p.end; b++ {
		p.eachEntry(b, func(_ int, place int32, _ F) { set.Add(place / side) })
		found = set.Drain(found[:0])
		for _, mirrored := range [...]bool{true, false} {
			for _, col := range found {
				if mirrored == (col > b && p.inBlocks(col)) {
					p.cols = append(p.cols, col)
				}
			}
			p.blockStart = append(p.blockStart, int32(len(p.cols)))
		}
	}
}

func (p *packer[F]) fillBlocks() {
	p.blocks = num.Make[[side * side]F](len(p.cols))
	slot := make([]int32, p.Len()/side)
	for b := p.first; b < p.end; b++ {
		for k := p.blockStart[2*(b-p.first)]; k < p.blockStart[2*(b-p.first)+2]; k++ {
			slot[p.cols[k]] = k
		}
		p.eachEntry(b, func(r int, place int32, v F) { p.blocks[slot[place/side]][side*r+int(place%side)] = v })
	}
}

// eachEntry visits the entries that the blocks of block row b hold.
func (p *packer[F]) eachEntry(b int32, visit func(r int, place int32, v F)) {
	if !p.inBlocks(b) {
		return
	}
	for r, i := range p.rows(b) {
		cols, vals := p.a.Row(int(i))
		for k, j := range cols {
			if place := p.Place[j]; vals[k] != 0 && (place/side >= b || !p.inBlocks(place/side)) {
				visit(r, place, vals[k])
			}
		}
	}
}
