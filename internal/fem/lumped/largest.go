package lumped

import (
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/simd"
	"github.com/swell/swell/mesh"
)

// Largest returns for each triangle a close upper bound on the largest eigenvalue of its
// stiffness over its mass. The greatest of them bounds that of the assembled matrices.
func Largest[F mesh.Float](k *Stiffness[F], d *Mass[F]) []float64 {
	bounds := num.Make[float64](len(d.Totals))
	parallel.Do(len(bounds), grain, func(lo, hi int) {
		p := pencils.Get().(*pencil)
		defer pencils.Put(p)
		var like Likeness[F] // of the last triangle that needed a pencil, if its mass is even
		for t := int32(lo); t < int32(hi); t++ {
			even := d.shares[t] == nil
			switch {
			case even && k.packed[t] == nil && k.Components == 1:
				bounds[t] = k.largestOfUniform([3]float64(k.weightsOf(t))) / d.Totals[t]
			case even && like.Holds(t):
				bounds[t] = bounds[like.model] * d.Totals[like.model] / d.Totals[t]
			default:
				load(p, k, d, t)
				if bounds[t] = p.largest(); even {
					like = k.Alike(t)
				}
			}
		}
	})
	return bounds
}

// LargestOfShape returns the bound of [Largest] for a straight triangle with the speed 1,
// given the squares of its sides and its area.
func LargestOfShape(degree int, squares [3]float64, area float64) float64 {
	a, b, c := squares[0], squares[1], squares[2]
	return references[degree]().largestOfUniform([3]float64{b + c - a, c + a - b, a + b - c}) / (8 * area * area)
}

// tableSteps divides the range of shapes. A multiple of 3 has the equilateral one.
const tableSteps = 48

// A largestTable holds the bits of the largest eigenvalue for a unit mass and the squared
// sides (i, j, tableSteps − i − j), or zero until that is needed.
type largestTable [tableSteps + 2][tableSteps + 2]atomic.Uint64

// largestOfUniform bounds the eigenvalue for the cotangents w and a unit mass. It is a
// convex function of them, so interpolating a table linearly errs on the safe side.
func (r *reference) largestOfUniform(w [3]float64) float64 {
	squares := [3]float64{w[1] + w[2], w[2] + w[0], w[0] + w[1]} // in proportion to those of the sides
	slices.Sort(squares[:])
	scale := (squares[0] + squares[1] + squares[2]) / tableSteps
	if !(scale > 0) {
		return 0
	}
	x, y := max(0, squares[0]/scale), max(0, squares[1]/scale)
	i, j := int(x), int(y)
	x, y = x-float64(i), y-float64(j)
	if x+y <= 1 {
		return scale * ((1-x-y)*r.tabulated(i, j) + x*r.tabulated(i+1, j) + y*r.tabulated(i, j+1))
	}
	return scale * ((x+y-1)*r.tabulated(i+1, j+1) + (1-y)*r.tabulated(i+1, j) + (1-x)*r.tabulated(i, j+1))
}

func (r *reference) tabulated(i, j int) float64 {
	entry := &r.largest[i][j]
	if entry.Load() == 0 {
		a, b, c := float64(i), float64(j), float64(tableSteps-i-j)
		p := pencils.Get().(*pencil)
		defer pencils.Put(p)
		p.n = len(r.Nodes)
		combine(p.work[:], r.slopes[:], []float64{b + c - a, c + a - b, a + b - c}, 0.5)
		Unpack(p.matrix[:], p.work[:], p.n, 1)
		copy(p.root[:], r.Weights)
		p.symmetrize()
		entry.Store(math.Float64bits(p.largest()))
	}
	return math.Float64frombits(entry.Load())
}

// A pencil is the stiffness A and the mass D of one triangle, as D^(−½) A D^(−½).
type pencil struct {
	n                   int
	matrix, work, other [maxUnknowns * maxUnknowns]float64
	root                [maxUnknowns]float64 // of the mass
}

var pencils = sync.Pool{New: func() any { return new(pencil) }}

// load makes p the pencil of triangle t.
func load[F mesh.Float](p *pencil, k *Stiffness[F], d *Mass[F], t int32) {
	p.n = k.Unknowns()
	k.Matrix(p.matrix[:], t)
	for c := range k.Components {
		d.Nodal(p.root[c*len(k.Nodes):], t)
	}
	p.symmetrize()
}

// symmetrize turns A in matrix and D in root into the pencil.
func (p *pencil) symmetrize() {
	var inverse [maxUnknowns]float64
	for a := range p.n {
		p.root[a] = math.Sqrt(p.root[a])
		inverse[a] = 1 / p.root[a]
	}
	for a := range p.n {
		for b := range p.n {
			p.matrix[a*p.n+b] *= inverse[a] * inverse[b]
		}
	}
}

// largest returns a bound less than 1 % above the largest eigenvalue. The trace of the
// 2ʲ-th power of the matrix is the sum of those powers of its eigenvalues, so its root
// falls toward the largest as the matrix is squared again and again.
func (p *pencil) largest() float64 {
	const squarings = 7
	n := p.n
	power, next := p.work[:n*n], p.other[:n*n]
	scale := max(slices.Max(p.matrix[:n*n]), 0)
	if scale == 0 {
		return 0
	}
	simd.Scale(power, 1/scale, p.matrix[:n*n])
	for range squarings { // The eigenvalue starts between 1 and n, so its power stays in range.
		clear(next)
		simd.SubMul(n, n, n, power, n, power, n, next, n)
		power, next = next, power
	}
	var trace float64
	for a := range n {
		trace -= power[a*n+a]
	}
	return scale * math.Pow(trace, 1.0/(1<<squarings))
}
