package lumped

import (
	"sync"

	"github.com/swell/swell/internal/fem/element"
	"github.com/swell/swell/internal/simd"
)

// A reference holds what all triangles of one degree share.
type reference struct {
	*element.Element
	// slopes holds the three packed triangles that the cotangents of a triangle weigh, and
	// couplings the four squares between two components.
	slopes    [3][]float64
	couplings func() [][]float64

	// The products of gradients are polynomials of twice the degree, so their values on
	// a lattice determine them. These two hold those values, negated and packed, by
	// weight and point, and stiffnessRules integrate against the lattice's basis.
	latticeSlopes, latticeCouplings func() []float64
	massRules, stiffnessRules       [levels]func() composite

	largest largestTable
}

var references = func() (all [element.MaxDegree + 1]func() *reference) {
	for p := element.MinLumpedDegree; p <= element.MaxDegree; p++ {
		all[p] = sync.OnceValue(func() *reference { return newReference(p) })
	}
	return all
}()

// A products function adds to a packed block the weighted products of derivatives
// that belong to weight k of a triangle.
type products func(packed []float64, weight float64, k int, shapes []element.Shape)

func newReference(p int) *reference {
	r := &reference{Element: element.Lumped(p)}
	table, err := r.Inside(2 * p)
	if err != nil {
		panic(err) // there is a rule for every element
	}
	lattice := sync.OnceValue(func() *element.Element { return element.Lagrange(2 * p) })
	integrals := func(count, size int, add products) (blocks [][]float64) {
		for k := range count {
			blocks = append(blocks, make([]float64, size))
			for _, s := range table {
				add(blocks[k], s.Weight, k, s.Shapes)
			}
		}
		return blocks
	}
	onLattice := func(count, size int, add products) []float64 {
		points, shapes := lattice().Nodes, make([]element.Shape, len(r.Nodes))
		values := make([]float64, count*len(points)*size)
		for q, at := range points {
			r.Shapes(shapes, at)
			for k := range count {
				add(values[(k*len(points)+q)*size:], -1, k, shapes)
			}
		}
		return values
	}
	triangle, square := TriangleLen(len(r.Nodes)), (len(r.Nodes)-1)*(len(r.Nodes)-1)
	r.slopes = [3][]float64(integrals(3, triangle, addSlopeProducts))
	r.couplings = sync.OnceValue(func() [][]float64 { return integrals(4, square, addCouplingProducts) })
	r.latticeSlopes = sync.OnceValue(func() []float64 { return onLattice(3, triangle, addSlopeProducts) })
	r.latticeCouplings = sync.OnceValue(func() []float64 { return onLattice(4, square, addCouplingProducts) })
	r.massRules = composites(2*p+2, func() *element.Element { return r.Element })
	r.stiffnessRules = composites(2*p+2, lattice)
	return r
}

// addSlopeProducts is the [products] function within one component. It multiplies
// the derivatives along side k.
func addSlopeProducts(packed []float64, weight float64, k int, shapes []element.Shape) {
	next := 0
	for a := 1; a < len(shapes); a++ {
		for b := 1; b <= a; b++ {
			packed[next] += weight * shapes[a].Slope(k) * shapes[b].Slope(k)
			next++
		}
	}
}

// addCouplingProducts is the [products] function between two components.
func addCouplingProducts(packed []float64, weight float64, k int, shapes []element.Shape) {
	for a, v := range shapes[1:] {
		row := packed[a*(len(shapes)-1):]
		for b, u := range shapes[1:] {
			if k < 3 {
				row[b] += weight * v.Slope(k) * u.Slope(k)
			} else {
				row[b] += weight * (v.Xi*u.Eta - v.Eta*u.Xi)
			}
		}
	}
}

// combine stores in dst the sum of the blocks, each times scale and its weight.
func combine(dst []float64, blocks [][]float64, weights []float64, scale float64) {
	simd.Scale(dst, scale*weights[0], blocks[0])
	for k, block := range blocks[1:] {
		simd.Axpy(dst, scale*weights[k+1], block)
	}
}

// TriangleLen returns the length of a packed symmetric block for an element of n
// nodes. A stiffness matrix maps constants to zero, so the packed form leaves out
// the first node. It holds the lower triangle of the rest, by rows.
func TriangleLen(n int) int { return n * (n - 1) / 2 }

// Unpack stores in dst the whole matrix for n nodes with so many components, by rows.
func Unpack[F float32 | float64](dst []float64, packed []F, n, components int) {
	size := n * components
	clear(dst[:size*size])
	// add puts in an entry between the nodes a and b of blocks that start at i and j.
	add := func(i, a, j, b int, v float64) {
		dst[(i+a)*size+j+b] += v
		dst[(i+a)*size+j] -= v
		dst[i*size+j+b] -= v
	}
	for i := 0; i < size; i += n {
		for a := 1; a < n; a++ {
			for b := 1; b < n; b++ {
				add(i, a, i, b, float64(packed[TriangleLen(max(a, b))+min(a, b)-1]))
			}
		}
		packed = packed[TriangleLen(n):]
	}
	for a := 1; a < n && components == 2; a++ {
		for b := 1; b < n; b++ {
			add(0, a, n, b, float64(packed[(a-1)*(n-1)+b-1]))
			add(n, b, 0, a, float64(packed[(a-1)*(n-1)+b-1]))
		}
	}
	for i := 0; i < size; i += n {
		for j := 0; j <= i; j += n {
			var corner float64
			for _, v := range dst[i*size+j+1:][:n-1] {
				corner -= v
			}
			dst[i*size+j], dst[j*size+i] = corner, corner
		}
	}
}
