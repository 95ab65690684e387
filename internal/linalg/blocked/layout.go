package blocked

import (
	"math"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/cluster"
	"github.com/swell/swell/internal/linalg/csr"
)

// side is the number of rows and columns in a block.
const side = 4

// A Layout is an order of the rows in which each four are close neighbours, cut
// into chunks that threads can work on apart. Vectors in that order are padded
// with zeros to whole blocks.
type Layout struct {
	Order  []int32 // the row at each place
	Place  []int32 // of each row
	chunks []int   // the first block row of each, and the end
}

// NewLayout returns a layout that suits a and matrices on the same mesh.
func NewLayout[F num.Float](a *csr.Matrix[F]) *Layout {
	l := &Layout{Order: cluster.Groups(strongLinks(a), side)}
	l.Place = cluster.Inverse(l.Order, a.Rows)
	l.cut(a.RowStart, l.meanReach(a.RowStart, a.Col))
	return l
}

// strongLinks returns the graph of the large entries of a, which join rows that
// are neighbours however wide the stencil is.
func strongLinks[F num.Float](a *csr.Matrix[F]) cluster.Graph {
	const strong = 0.08
	scale := a.Diagonal()
	for i, d := range scale {
		scale[i] = num.Sqrt(strong * num.Abs(d))
	}
	g := cluster.Graph{Start: make([]int, a.Rows+1), Adjacent: make([]int32, 0, min(len(a.Col), 7*a.Rows))}
	for i := range a.Rows {
		cols, vals := a.Row(i)
		for k, j := range cols {
			if int(j) != i && num.Abs(vals[k]) > scale[i]*scale[j] {
				g.Adjacent = append(g.Adjacent, j)
			}
		}
		g.Start[i+1] = len(g.Adjacent)
	}
	return g
}

// meanReach samples how many places an entry lies from the diagonal.
func (l *Layout) meanReach(start []int, cols []int32) float64 {
	sum, count := 1.0, 1.0
	for p := 0; p < len(l.Order); p += 1 + len(l.Order)/512 {
		i := l.Order[p]
		for _, j := range cols[start[i]:start[i+1]] {
			sum, count = sum+math.Abs(float64(int(l.Place[j])-p)), count+1
		}
	}
	return sum / count
}

// cut makes chunks of equal work: as many as keep each worth a thread's while,
// and keep the blocks between them, which are stored twice, to a small share.
func (l *Layout) cut(start []int, reach float64) {
	const (
		rowWork    = 24 // in entries, for the vectors and the padding of short rows
		leastWork  = 1 << 16
		mostChunks = 64
		leastReach = 16 // a chunk's rows, in reaches
	)
	n := len(l.Order)
	total, count := start[n]+rowWork*n, 1
	for count < mostChunks && total >= 2*count*leastWork && (count == 1 || float64(n) >= 2*float64(count)*leastReach*reach) {
		count *= 2
	}
	l.chunks = []int{0}
	work := 0
	for p, i := range l.Order {
		if p%side == 0 && work*count >= total*len(l.chunks) {
			l.chunks = append(l.chunks, p/side)
		}
		work += start[i+1] - start[i] + rowWork
	}
	l.chunks = append(l.chunks, l.Len()/side)
}

// Len returns the length of a padded vector.
func (l *Layout) Len() int { return (len(l.Order) + side - 1) / side * side }

// Chunks returns the number of chunks.
func (l *Layout) Chunks() int { return len(l.chunks) - 1 }

// Chunk returns the places lo ≤ p < hi of a chunk.
func (l *Layout) Chunk(c int) (lo, hi int) { return side * l.chunks[c], side * l.chunks[c+1] }

// Arranged returns x in the layout's order, padded. A nil x gives zeros.
func Arranged[F num.Float](l *Layout, x []F) []F {
	y := num.Make[F](l.Len())
	for i, v := range x {
		y[l.Place[i]] = v
	}
	return y
}
