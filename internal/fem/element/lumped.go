package element

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/swell/swell/internal/fem/corner"
	"github.com/swell/swell/internal/fem/delaunay"
)

// MinLumpedDegree is the lowest degree of [Lumped].
const MinLumpedDegree = 2

// A lumpedRule is a quadrature rule of degree 2p − 1 with points at the vertices and on
// the edges. Its weights are positive and sum to ½.
type lumpedRule struct {
	vertex float64 // the weight of each
	edge   []orbit // by their position along the edge
	inside []orbit // at (a, a, 1 − 2a) and its permutations
}

type orbit struct{ position, weight float64 }

// The rules of degrees 2 and 3 are those of Cohen, Joly and Tordjman, and that of
// degree 4 is Mulder's.
var lumpedRules = [MaxDegree + 1]lumpedRule{
	2: {1.0 / 40, []orbit{{0.5, 1.0 / 15}}, []orbit{{1.0 / 3, 9.0 / 40}}},
	3: {
		0.007436456512410291,
		[]orbit{{0.2934695559090402, 0.02442084061702550}, {1 - 0.2934695559090402, 0.02442084061702550}},
		[]orbit{{0.2073451756635909, 0.1103885289202054}},
	},
	4: {
		1.0 / 315,
		[]orbit{{0.2113248654051871, 3.0 / 280}, {0.5, 4.0 / 315}, {1 - 0.2113248654051871, 3.0 / 280}},
		[]orbit{{0.4247639617258106, 0.07878121446939182}, {0.1307915938297450, 0.05058386489568756}},
	},
}

// Lumped returns the element of degree p, from MinLumpedDegree to MaxDegree, whose mass
// matrix can be taken as diagonal without loss of order. Its space is
//
//	P_p + λ₀λ₁λ₂ P_(p−2),
//
// and its nodes are the points of a positive quadrature rule of degree 2p − 1. The
// element is shared, and must not be modified.
func Lumped(p int) *Element { return lumpedElements[p]() }

var lumpedElements = func() (elements [MaxDegree + 1]func() *Element) {
	for p := MinLumpedDegree; p <= MaxDegree; p++ {
		elements[p] = sync.OnceValue(func() *Element { return newLumped(p) })
	}
	return elements
}()

func newLumped(p int) *Element {
	e := &Element{Degree: p, FullDegree: p + 1}
	add := func(at [3]float64, weight float64) {
		e.Nodes, e.Weights = append(e.Nodes, at), append(e.Weights, 2*weight)
	}
	rule := lumpedRules[p]
	for _, vertex := range [...][3]float64{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}} {
		add(vertex, rule.vertex)
	}
	for k := range 3 {
		for _, o := range rule.edge {
			add(OnSide(k, o.position), o.weight)
		}
	}
	for _, o := range rule.inside {
		for k := range 3 {
			at := [3]float64{o.position, o.position, o.position}
			if at[k] = 1 - 2*o.position; k == 0 || o.position != 1.0/3 { // the centroid is its own orbit
				add(at, o.weight)
			}
		}
	}
	e.basis = nodalBasis(e.Nodes, enrichedLattice(p))

	equilateral := make([]delaunay.Point, len(e.Nodes))
	for a, at := range e.Nodes {
		equilateral[a] = delaunay.Point{X: at[1] + at[2]/2, Y: at[2] * math.Sqrt(0.75)}
	}
	e.Pieces = delaunay.Fill(equilateral, [3]int{p - 1, p - 1, p - 1})
	return e
}

// OnSide returns the barycentric coordinates of the point at the share s of side k.
func OnSide(k int, s float64) (at [3]float64) {
	at[corner.After[k]], at[corner.Before[k]] = 1-s, s
	return at
}

// enrichedLattice returns functions that span the lumped element of degree p: the basis
// of P_p, and the bubble λ₀ξη times each ξⁱηʲ with i + j = p − 2.
func enrichedLattice(p int) func(dst []Shape, at [3]float64) {
	l := newLattice(p)
	return func(dst []Shape, at [3]float64) {
		l.shapes(dst, at)
		for i := range p - 1 {
			f := Shape{U: at[0], Xi: -1, Eta: -1}
			for factor := range p {
				if factor <= i {
					f = Shape{f.U * at[1], f.Xi*at[1] + f.U, f.Eta * at[1]}
				} else {
					f = Shape{f.U * at[2], f.Xi * at[2], f.Eta*at[2] + f.U}
				}
			}
			dst[len(l.points)+i] = f
		}
	}
}

// nodalBasis returns the combinations of the spanning functions that are 1 at one node
// and 0 at the others. Coefficients that are zero but for rounding are left out, so
// that a function is exactly zero on the edges that lack its node.
func nodalBasis(nodes [][3]float64, spanning func([]Shape, [3]float64)) func([]Shape, [3]float64) {
	n := len(nodes)
	values, shapes := mat.NewDense(n, n, nil), make([]Shape, n)
	for a, at := range nodes {
		spanning(shapes, at)
		for j, s := range shapes {
			values.Set(j, a, s.U)
		}
	}
	if err := values.Inverse(values); err != nil {
		panic(err) // the nodes of each rule determine a function of its space
	}
	type term struct {
		node, function int
		coefficient    float64
	}
	var terms []term
	for a := range n {
		for j := range n {
			if c := values.At(a, j); math.Abs(c) > 1e-11 {
				terms = append(terms, term{a, j, c})
			}
		}
	}
	return func(dst []Shape, at [3]float64) {
		// The spanning functions go into dst first, which keeps their copy on the stack.
		var functions [MaxNodes]Shape
		spanning(dst, at)
		copy(functions[:], dst[:n])
		clear(dst[:n])
		for _, t := range terms {
			dst[t.node].Add(t.coefficient, functions[t.function])
		}
	}
}
