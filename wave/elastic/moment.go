package elastic

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/fem/element"
	"github.com/swell/swell/internal/fem/geometry"
	"github.com/swell/swell/internal/fem/rule"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/internal/medium"
)

// A moment tensor M at a point has the load M:∇v there. The gradient of the elements is an order
// less accurate than their values, and jumps between triangles. Taken at the point, it would make an
// explosion send S waves. So the load is ∫ φ M:∇v, for a smooth kernel φ around the point that
// gives any polynomial up to a high degree its value there. The errors of the elements oscillate,
// and cancel in that integral.

var (
	// kernelDegree is that of the polynomials, beyond the degree of the elements.
	kernelDegree = 3
	// kernelReach is the kernel's radius in widths of the triangles, and widestKernel bounds it in
	// shear wavelengths.
	kernelReach, widestKernel = 1.5, 0.48
)

// A kernelPoint is a point of the quadrature rule under a kernel.
type kernelPoint struct {
	triangle int32
	at       [3]float64
	x, y     float64 // from the source, over the radius
	weight   float64
}

// momentLoad returns the load of a moment at p, by node.
func (m *Model[F]) momentLoad(md *medium.Medium[F], p mesh.Point[F], moment Moment) (map[int32][2]float64, error) {
	points, err := m.kernelPoints(md, p)
	if err == nil {
		err = fitKernel(points, m.space.Degree()+kernelDegree)
	}
	if err != nil {
		return nil, fmt.Errorf("the source at %v: %w", p, err)
	}
	load, basis := map[int32][2]float64{}, geometry.ElementOf[F](m.space)
	var g geometry.Triangle[F]
	var shapes [element.MaxNodes]element.Shape
	for _, q := range points {
		g.PlaceIn(m.space, q.triangle)
		g.Offset(q.at[1], q.at[2])
		basis.Shapes(shapes[:], q.at)
		for a, node := range m.space.TriangleNodes(q.triangle) {
			dx, dy := g.Gradient(shapes[a])
			sum := load[node]
			load[node] = [2]float64{sum[0] + q.weight*(moment.XX*dx+moment.XY*dy), sum[1] + q.weight*(moment.XY*dx+moment.YY*dy)}
		}
	}
	return load, nil
}

// kernelPoints returns a rule for ∫ (1 − r²)³ f over a disk around p. It keeps to where the strain
// is smooth: to the material at p, to its side of a crack, and clear of singular vertices.
func (m *Model[F]) kernelPoints(md *medium.Medium[F], p mesh.Point[F]) (points []kernelPoint, _ error) {
	grid := m.space.Mesh()
	first, _, err := geometry.Locate(grid, p)
	if err != nil {
		return nil, err
	}
	speed, _ := md.SpeedAndRate(first, p)
	width := grid.Diameter(first)
	radius := min(kernelReach*width, widestKernel*speed/m.frequency)
	for _, c := range m.info.Corners {
		radius = min(radius, c.Exponent*p.Distance(grid.Vertices()[c.Vertex]))
	}
	radius = max(radius, 0.7*width)
	nodes, weights, err := rule.Triangle(rule.MaxDegree)
	if err != nil {
		return nil, err
	}
	var g geometry.Triangle[F]
	for queue, seen := []int32{first}, map[int32]bool{first: true}; len(queue) > 0; queue = queue[1:] {
		t, before := queue[0], len(points)
		g.PlaceIn(m.space, t)
		x0, y0 := grid.Points(t)[0].Sub(p)
		for k, at := range nodes {
			dx, dy := g.Offset(at[1], at[2])
			x, y := (x0+dx)/radius, (y0+dy)/radius
			if bump := 1 - x*x - y*y; bump > 0 {
				points = append(points, kernelPoint{t, at, x, y, weights[k] * g.Area() / radius / radius * bump * bump * bump})
			}
		}
		for _, next := range grid.Neighbors(t) {
			if len(points) > before && next >= 0 && !seen[next] && !md.JumpsBetween(grid, t, next) {
				queue, seen[next] = append(queue, next), true
			}
		}
	}
	return points, nil
}

// fitKernel multiplies the weights by the polynomial with which they give every polynomial of the
// degree its value at the origin.
func fitKernel(points []kernelPoint, degree int) error {
	roots := mat.NewDense(len(points), (degree+1)*(degree+2)/2, nil)
	for k, q := range points {
		row := roots.RawRowView(k)[:0]
		for i, ofX := 0, math.Sqrt(q.weight); i <= degree; i, ofX = i+1, ofX*q.x {
			for j, term := 0, ofX; i+j <= degree; j, term = j+1, term*q.y {
				row = append(row, term)
			}
		}
	}
	// With these rows U Σ Vᵀ, the new weights are the roots of the old times U Σ⁻¹ Vᵀ e₀. A thin film
	// tells some polynomials from others only by rounding, and those are left out.
	var svd mat.SVD
	if !svd.Factorize(roots, mat.SVDThin) {
		return assembly.ErrNotConverged
	}
	var u, v mat.Dense
	svd.UTo(&u)
	svd.VTo(&v)
	values := svd.Values(nil)[:svd.Rank(1e-11)]
	for k := range points {
		var sum float64
		for j, value := range values {
			sum += u.At(k, j) * v.At(0, j) / value
		}
		points[k].weight = sum * math.Sqrt(points[k].weight)
	}
	return nil
}
