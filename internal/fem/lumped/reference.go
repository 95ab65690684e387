package lumped

import (
	"sync"

	"github.com/swell/swell/internal/fem/element"
)

// A reference holds what all triangles of one degree share.
type reference struct {
	*element.Element
	// slopes holds the three packed matrices that the cotangents of a triangle weigh.
	slopes [3][]float64

	// The products of gradients are polynomials of twice the degree, so their values on
	// a lattice determine them. latticeSlopes holds those values, negated and packed, by
	// slope and point, and stiffnessRules integrate against the lattice's basis.
	latticeSlopes             func() []float64
	massRules, stiffnessRules [levels]func() composite

	largest largestTable
}

var references = func() (all [element.MaxDegree + 1]func() *reference) {
	for p := element.MinLumpedDegree; p <= element.MaxDegree; p++ {
		all[p] = sync.OnceValue(func() *reference { return newReference(p) })
	}
	return all
}()

func newReference(p int) *reference {
	r := &reference{Element: element.Lumped(p)}
	table, err := r.Inside(2 * p)
	if err != nil {
		panic(err) // there is a rule for every element
	}
	for k := range r.slopes {
		r.slopes[k] = make([]float64, PackedLen(len(r.Nodes)))
		for _, s := range table {
			addSlopeProducts(r.slopes[k], s.Weight, k, s.Shapes)
		}
	}
	lattice := sync.OnceValue(func() *element.Element { return element.Lagrange(2 * p) })
	r.massRules = composites(2*p+2, func() *element.Element { return r.Element })
	r.stiffnessRules = composites(2*p+2, lattice)
	r.latticeSlopes = sync.OnceValue(func() []float64 {
		size, points, shapes := len(r.slopes[0]), lattice().Nodes, make([]element.Shape, len(r.Nodes))
		values := make([]float64, 3*len(points)*size)
		for q, at := range points {
			r.Shapes(shapes, at)
			for k := range 3 {
				addSlopeProducts(values[(k*len(points)+q)*size:], -1, k, shapes)
			}
		}
		return values
	})
	return r
}

// addSlopeProducts adds to a packed matrix the weighted products of the derivatives along
// side k.
func addSlopeProducts(packed []float64, weight float64, k int, shapes []element.Shape) {
	next := 0
	for a := 1; a < len(shapes); a++ {
		for b := 1; b <= a; b++ {
			packed[next] += weight * shapes[a].Slope(k) * shapes[b].Slope(k)
			next++
		}
	}
}

// PackedLen returns the length of a packed matrix for an element of n nodes. A stiffness
// matrix maps constants to zero, so the packed form leaves out the first node. It holds
// the lower triangle of the rest, by rows.
func PackedLen(n int) int { return n * (n - 1) / 2 }

// Unpack stores in dst the whole n×n matrix, by rows.
func Unpack[F float32 | float64](dst []float64, packed []F, n int) {
	clear(dst[:n*n])
	for a := 1; a < n; a++ {
		for b := 1; b <= a; b++ {
			dst[a*n+b], dst[b*n+a] = float64(packed[0]), float64(packed[0])
			packed = packed[1:]
		}
	}
	for a := 1; a < n; a++ {
		for _, v := range dst[a*n+1 : (a+1)*n] {
			dst[a] -= v
		}
		dst[a*n] = dst[a]
		dst[0] -= dst[a]
	}
}
