package element

import (
	"gonum.org/v1/gonum/mat"

	"github.com/swell/swell/internal/fem/rule"
)

// A Sample is a quadrature point with every basis function at it.
type Sample struct {
	Xi, Eta float64
	Weight  float64
	Shapes  []Shape
}

// A Table is a quadrature rule with weights of sum 1.
type Table []Sample

func (e *Element) sample(at [3]float64, weight float64) Sample {
	shapes := make([]Shape, len(e.Nodes))
	e.Shapes(shapes, at)
	return Sample{Xi: at[1], Eta: at[2], Weight: weight, Shapes: shapes}
}

// Inside returns the rule of the given degree on the triangle.
func (e *Element) Inside(degree int) (Table, error) {
	points, weights, err := rule.Triangle(degree)
	table := make(Table, len(points))
	for q, at := range points {
		table[q] = e.sample(at, weights[q])
	}
	return table, err
}

// Sides returns the rule of the given degree on each edge k, from vertex k+1 to
// vertex k+2. Read backwards, it is the rule of the triangle across the edge.
func (e *Element) Sides(degree int) (tables [3]Table, err error) {
	points, weights, err := rule.Interval(degree)
	for k := range tables {
		for q, s := range points {
			tables[k] = append(tables[k], e.sample(OnSide(k, s), weights[q]))
		}
	}
	return tables, err
}

// Projection returns, for each point of a table of twice the element's degree or
// more, what a value there adds at each node to the L² projection onto the element.
func (t Table) Projection() ([][]float64, error) {
	n := len(t[0].Shapes)
	values, weighted := mat.NewDense(n, len(t), nil), mat.NewDense(n, len(t), nil)
	for q, s := range t {
		for a, shape := range s.Shapes {
			values.Set(a, q, shape.U)
			weighted.Set(a, q, s.Weight*shape.U)
		}
	}
	var mass, projection mat.Dense
	mass.Mul(weighted, values.T())
	if err := projection.Solve(&mass, weighted); err != nil {
		return nil, err
	}
	columns := make([][]float64, len(t))
	for q := range columns {
		columns[q] = mat.Col(nil, q, &projection)
	}
	return columns, nil
}

// A Product holds the products of two basis functions u and v.
//
// On any triangle ∇u·∇v = -Σₖ (∇λₖ₊₁·∇λₖ₊₂) Dₖu Dₖv, where Dₖ is the derivative
// by the vector of edge k, so three numbers serve every shape of triangle.
type Product struct {
	Values float64    // u v
	Slopes [3]float64 // Dₖu Dₖv
}

// Add adds c times q to p.
func (p *Product) Add(c float64, q *Product) {
	p.Values += c * q.Values
	p.Slopes[0] += c * q.Slopes[0]
	p.Slopes[1] += c * q.Slopes[1]
	p.Slopes[2] += c * q.Slopes[2]
}

// Products returns the weighted products of basis functions a and b at a*n+b:
// for each point of the table, and their sums. All are exactly symmetric.
func (t Table) Products() (points [][]Product, sums []Product) {
	n := len(t[0].Shapes)
	sums = make([]Product, n*n)
	for _, s := range t {
		products := make([]Product, n*n)
		for ab := range products {
			u, v := s.Shapes[ab/n], s.Shapes[ab%n]
			product := Product{u.U * v.U, [3]float64{u.Slope(0) * v.Slope(0), u.Slope(1) * v.Slope(1), u.Slope(2) * v.Slope(2)}}
			products[ab].Add(s.Weight, &product)
			sums[ab].Add(s.Weight, &product)
		}
		points = append(points, products)
	}
	return points, sums
}
