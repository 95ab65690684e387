package harmonic

import (
	"cmp"
	"slices"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/fem/element"
	"github.com/swell/swell/internal/fem/lumped"
	"github.com/swell/swell/internal/linalg/csr"
)

type matrix = csr.Matrix[float64]

// assemble sums the element matrices of some triangles.
func assemble(u lumped.Numbering, triangles []int32, local func(dst []float64, t int32)) *matrix {
	a := pattern(u, triangles)
	var values [element.MaxNodes * element.MaxNodes]float64
	var ascending []int
	for _, t := range triangles {
		nodes := u.TriangleNodes(t)
		ascending = ascending[:0]
		for b := range nodes {
			ascending = append(ascending, b)
		}
		slices.SortFunc(ascending, func(b, c int) int { return cmp.Compare(nodes[b], nodes[c]) })
		local(values[:], t)
		for b, i := range nodes {
			place, row := a.RowStart[i], values[b*len(nodes):]
			for _, c := range ascending {
				for a.Col[place] != nodes[c] {
					place++
				}
				a.Val[place] += row[c]
			}
		}
	}
	return a
}

// pattern returns the zero matrix with an entry for each two nodes that share one of the triangles.
func pattern(u lumped.Numbering, triangles []int32) *matrix {
	var incidence matrix
	incidence.Reset(u.Nodes)
	bound := 0
	for _, t := range triangles {
		nodes := u.TriangleNodes(t)
		for _, i := range nodes {
			incidence.Append(i, 1)
		}
		incidence.EndRow()
		bound += len(nodes) * len(nodes)
	}
	incidence.Rows = len(triangles)
	around := incidence.Transpose()
	sorted := around.Transpose()
	a := &matrix{Rows: u.Nodes, Cols: u.Nodes, RowStart: make([]int, u.Nodes+1), Col: num.Make[int32](bound)[:0]}
	for i := range u.Nodes {
		owners, _ := around.Row(i)
		for _, k := range owners {
			nodes, _ := sorted.Row(int(k))
			a.Col = append(a.Col, nodes...)
		}
		if row := a.Col[a.RowStart[i]:]; len(owners) > 1 {
			slices.Sort(row)
			a.Col = a.Col[:a.RowStart[i]+len(slices.Compact(row))]
		}
		a.RowStart[i+1] = len(a.Col)
	}
	a.Val = num.Make[float64](len(a.Col))
	return a
}

// diagonal returns the diagonal matrix of d, without its zeros.
func diagonal(d []float64) *matrix {
	a := new(matrix)
	a.Reset(len(d))
	for i, v := range d {
		if v != 0 {
			a.Append(int32(i), v)
		}
		a.EndRow()
	}
	return a
}

// addProduct adds weight A x to y.
func addProduct(y []complex128, weight complex128, a *matrix, x []complex128) {
	for i := range a.Rows {
		var sum complex128
		columns, values := a.Row(i)
		for p, j := range columns {
			sum += scaled(values[p], x[j])
		}
		y[i] += weight * sum
	}
}

func product(a *matrix, x []complex128) []complex128 {
	y := make([]complex128, a.Rows)
	addProduct(y, 1, a, x)
	return y
}

func scaled(a float64, z complex128) complex128 { return complex(a*real(z), a*imag(z)) }

func squared(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }

func gather(x []complex128, indices []int32) []complex128 {
	y := make([]complex128, len(indices))
	for k, i := range indices {
		y[k] = x[i]
	}
	return y
}

// upTo returns 0, 1, … n−1.
func upTo(n int) []int32 { return csr.Complement(n, nil) }

// where returns the indices that pass a test.
func where(indices []int32, test func(int32) bool) []int32 {
	return slices.DeleteFunc(slices.Clone(indices), func(i int32) bool { return !test(i) })
}
