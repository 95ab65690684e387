package element

// maxLatticeDegree admits the products of two elements.
const maxLatticeDegree = 2 * MaxDegree

// Lagrange returns the polynomials of degree p, from 1 to twice MaxDegree, with equally
// spaced nodes.
func Lagrange(p int) *Element {
	l := newLattice(p)
	e := &Element{Degree: p, FullDegree: p, Pieces: l.pieces(), basis: l.shapes}
	for _, n := range l.points {
		e.Nodes = append(e.Nodes, [3]float64{float64(n[0]) / float64(p), float64(n[1]) / float64(p), float64(n[2]) / float64(p)})
	}
	return e
}

// A lattice holds the equally spaced nodes, as barycentric coordinates times the degree.
type lattice struct {
	degree int
	points [][3]int
}

func newLattice(p int) lattice {
	points := [][3]int{{p, 0, 0}, {0, p, 0}, {0, 0, p}}
	for k := range 3 {
		for i := 1; i < p; i++ {
			var point [3]int
			point[(k+1)%3], point[(k+2)%3] = p-i, i
			points = append(points, point)
		}
	}
	for j := 1; j < p; j++ {
		for i := 1; i+j < p; i++ {
			points = append(points, [3]int{p - i - j, i, j})
		}
	}
	return lattice{p, points}
}

// shapes evaluates the basis. The function of node (i, j, k) is Rᵢ(λ₀) Rⱼ(λ₁) Rₖ(λ₂),
// with Silvester's polynomials R₀ = 1 and Rᵢ₊₁(λ) = Rᵢ(λ) (pλ - i)/(i + 1).
func (l lattice) shapes(dst []Shape, at [3]float64) {
	var r, dr [3][maxLatticeDegree + 1]float64
	p := float64(l.degree)
	for k, lambda := range at {
		r[k][0] = 1
		for i := range l.degree {
			factor := p*lambda - float64(i)
			r[k][i+1] = r[k][i] * factor / float64(i+1)
			dr[k][i+1] = (dr[k][i]*factor + r[k][i]*p) / float64(i+1)
		}
	}
	for a, n := range l.points {
		r0, r1, r2 := r[0][n[0]], r[1][n[1]], r[2][n[2]]
		d0 := dr[0][n[0]] * r1 * r2
		dst[a] = Shape{U: r0 * r1 * r2, Xi: r0*dr[1][n[1]]*r2 - d0, Eta: r0*r1*dr[2][n[2]] - d0}
	}
}

// pieces returns the degree² triangles between the points.
func (l lattice) pieces() (pieces [][3]int) {
	var at [maxLatticeDegree + 1][maxLatticeDegree + 1]int
	for a, n := range l.points {
		at[n[1]][n[2]] = a
	}
	for j := range l.degree {
		for i := range l.degree - j {
			pieces = append(pieces, [3]int{at[i][j], at[i+1][j], at[i][j+1]})
			if i+j+1 < l.degree {
				pieces = append(pieces, [3]int{at[i+1][j+1], at[i][j+1], at[i+1][j]})
			}
		}
	}
	return pieces
}
