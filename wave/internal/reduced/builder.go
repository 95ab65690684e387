package reduced

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/swell/swell/internal/base/parallel"
)

// sketchSize is the number of random sums by which a residual's norm is known, to
// about 15 %. Unlike a Gram matrix, a sketch loses no digits to squaring.
const sketchSize = 32

// A builder grows a basis and the projection of a system on it.
type builder struct {
	system    System
	basis     basis
	projected projection
	sketch    sketch
	// coarse spans the coarser model's space, by coordinates in the basis.
	coarse block
	// coupled is set once the terms are known to have no common eigenvectors.
	coupled bool

	// The sketch adds entry i of a vector, times weight[i], to sum bucket[i].
	bucket []uint8
	weight []float64
}

// newBuilder measures residuals in the scaling of the matrix with the given weights.
func newBuilder(s System, weights []complex128) *builder {
	n := s.Outputs.Cols
	b := &builder{system: s, bucket: make([]uint8, n), weight: make([]float64, n)}
	b.projected = projection{terms: make([]block, len(s.Terms)), loads: newBlock(len(s.Loads), 0), outputs: newBlock(s.Outputs.Rows, 0)}
	b.sketch = sketch{terms: make([]block, len(s.Terms)), loads: newBlock(len(s.Loads), sketchSize)}
	random := rand.New(rand.NewPCG(1, 2))
	for i := range n {
		var size float64
		for k, weight := range weights {
			size += (math.Abs(real(weight)) + math.Abs(imag(weight))) * math.Abs(s.Terms[k].At(i, i))
		}
		b.bucket[i] = uint8(random.IntN(sketchSize))
		if size > 0 {
			b.weight[i] = random.NormFloat64() / math.Sqrt(size)
		}
	}
	for j, load := range s.Loads {
		b.addSketch(b.sketch.loads.row(j), load)
	}
	return b
}

func (b *builder) addSketch(sums, x []float64) {
	for i, v := range x {
		sums[b.bucket[i]] += b.weight[i] * v
	}
}

// add extends the basis to span w, and the coarser space to span the first vectors
// of w, which are at most of unit length. It destroys w and reports any growth.
func (b *builder) add(w block, coarse int) (grown bool) {
	leading := w.resized(coarse, w.length)
	fresh := b.basis.complement(w)
	if fresh.count > 0 {
		b.basis = append(b.basis, fresh.resized(fresh.count, fresh.length))
		b.project(fresh)
	}
	size := b.basis.size()
	b.coarse = b.coarse.resized(b.coarse.count, size)
	more := basis{b.coarse}.complement(b.basis.products(leading).transposed())
	b.coarse = block{b.coarse.count + more.count, size, append(b.coarse.values, more.values...)}
	return fresh.count+more.count > 0
}

// project adds the rows and columns of the basis's last vectors. It leaves the
// storage of earlier models untouched.
func (b *builder) project(fresh block) {
	size := b.basis.size()
	old, p := size-fresh.count, &b.projected
	p.terms, b.sketch.terms = slices.Clone(p.terms), slices.Clone(b.sketch.terms)
	images := newBlock(fresh.count, fresh.length)
	for k, term := range b.system.Terms {
		sketched := b.sketch.terms[k].resized(size, sketchSize)
		parallel.Do(fresh.count, 1, func(lo, hi int) {
			for j := lo; j < hi; j++ {
				term.MulVec(images.row(j), fresh.row(j))
				b.addSketch(sketched.row(old+j), images.row(j))
			}
		})
		a, columns := p.terms[k].resized(size, size), b.basis.products(images)
		for i := range size {
			for j, v := range columns.row(i) {
				a.row(i)[old+j], a.row(old + j)[i] = v, v
			}
		}
		p.terms[k], b.sketch.terms[k] = a, sketched
	}
	p.loads, p.outputs = p.loads.resized(p.loads.count, size), p.outputs.resized(p.outputs.count, size)
	for j, load := range b.system.Loads {
		copy(p.loads.row(j)[old:], basis{fresh}.products(block{1, len(load), load}).values)
	}
	for i := range p.outputs.count {
		for j := range fresh.count {
			p.outputs.row(i)[old+j] = b.system.Outputs.RowDot(i, fresh.row(j))
		}
	}
}

// model returns the model on the present basis.
func (b *builder) model() *Model {
	m := &Model{
		basis: slices.Clip(b.basis), unknowns: len(b.bucket), projected: b.projected, sketch: b.sketch,
		fine: newLevel(b.projected, nil, !b.coupled),
	}
	// Larger projections contain this one, so they would fail as well.
	b.coupled = !m.fine.diagonal
	coarse := b.coarse
	m.coarse = newLevel(b.projected, &coarse, !b.coupled)
	if m.fine.coordinates != nil {
		m.sketch.terms = slices.Clone(m.sketch.terms)
		for k, term := range m.sketch.terms {
			m.sketch.terms[k] = m.fine.coordinates.times(term)
		}
	}
	return m
}

// A sketch holds the random sums of each b_j, and of A_k v for each vector v of a basis.
type sketch struct {
	terms []block
	loads block
}

// residual returns the relative residual of the solution with the coordinates x.
func (s sketch) residual(c Coefficients, x []complex128) float64 {
	var sums [sketchSize]complex128
	add := func(weight complex128, row []float64) {
		for i, v := range row {
			sums[i] += scaled(v, weight)
		}
	}
	for j, weight := range c.Loads {
		add(weight, s.loads.row(j))
	}
	load := norm(sums[:])
	if load == 0 {
		return 0
	}
	for k, weight := range c.Terms {
		for i, v := range x {
			add(-weight*v, s.terms[k].row(i))
		}
	}
	return norm(sums[:]) / load
}

func norm(x []complex128) float64 {
	var sum float64
	for _, v := range x {
		sum += real(v)*real(v) + imag(v)*imag(v)
	}
	return math.Sqrt(sum)
}
