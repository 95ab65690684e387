package elastic

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/fem/geometry"
	"github.com/swell/swell/internal/fem/rule"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/internal/medium"
)

const (
	// kernelDegree is how far the degree of the polynomials that a kernel reproduces exceeds the
	// elements' degree.
	kernelDegree = 3
	// kernelReach is its radius in widths of the triangles, and widestKernel bounds that in
	// wavelengths, so that it stays clear of the receivers for which a tolerance holds.
	kernelReach, widestKernel = 1.5, 0.48
)

// A kernel is a quadrature rule on a disk that finds the value of a function at a point. It fits a
// polynomial by least squares, with the weight (1 − r²)³.
type kernel struct {
	radius    float64
	degree    int
	triangles []int32
	points    []kernelPoint
	// The monomials at the points, times the roots of their weights, are U Σ Vᵀ.
	u, v  mat.Dense
	sigma []float64
}

type kernelPoint struct {
	triangle int32
	at       [3]float64
	root     float64 // of its weight
}

// newKernel returns the kernel around p. It keeps to where the strain is smooth: to the material
// at p, to its side of a crack, and clear of singular vertices.
func (m *engine[F]) newKernel(md *medium.Medium[F], p mesh.Point[F]) (*kernel, error) {
	grid := m.space.Mesh()
	first, _, err := geometry.Locate(grid, p)
	if err != nil {
		return nil, err
	}
	nodes, weights, err := rule.Triangle(rule.MaxDegree)
	if err != nil {
		return nil, err
	}
	k := &kernel{radius: m.kernelRadius(md, first, p), degree: m.space.Degree() + kernelDegree}
	var rows []float64
	var g geometry.Triangle[F]
	for queue, seen := []int32{first}, map[int32]bool{first: true}; len(queue) > 0; queue = queue[1:] {
		t, before := queue[0], len(k.points)
		g.PlaceIn(m.space, t)
		x0, y0 := grid.Points(t)[0].Sub(p)
		for i, at := range nodes {
			dx, dy := g.Offset(at[1], at[2])
			x, y := (x0+dx)/k.radius, (y0+dy)/k.radius
			if bump := 1 - x*x - y*y; bump > 0 {
				root := math.Sqrt(weights[i]*g.Area()*bump) * bump / k.radius
				k.points, rows = append(k.points, kernelPoint{t, at, root}), k.appendMonomials(rows, root, x, y)
			}
		}
		if len(k.points) == before {
			continue
		}
		k.triangles = append(k.triangles, t)
		for _, next := range grid.Neighbors(t) {
			if next >= 0 && !seen[next] && !md.JumpsBetween(grid, t, next) {
				queue, seen[next] = append(queue, next), true
			}
		}
	}
	var svd mat.SVD
	if !svd.Factorize(mat.NewDense(len(k.points), len(rows)/len(k.points), rows), mat.SVDThin) {
		return nil, assembly.ErrNotConverged
	}
	svd.UTo(&k.u)
	svd.VTo(&k.v)
	// A thin film tells some polynomials from others only by rounding, and those are left out.
	k.sigma = svd.Values(nil)[:svd.Rank(1e-11)]
	return k, nil
}

// kernelRadius returns the radius of the kernel at a point of triangle t. It covers at least most
// of that triangle.
func (m *engine[F]) kernelRadius(md *medium.Medium[F], t int32, p mesh.Point[F]) float64 {
	grid := m.space.Mesh()
	speed, _ := md.SpeedAndRate(t, p)
	radius := min(kernelReach*grid.Diameter(t), widestKernel*speed/m.frequency)
	for _, c := range m.info.Corners {
		radius = min(radius, c.Exponent*p.Distance(grid.Vertices()[c.Vertex]))
	}
	return max(radius, 0.7*grid.Diameter(t))
}

func (k *kernel) appendMonomials(dst []float64, scale, x, y float64) []float64 {
	for i, ofX := 0, scale; i <= k.degree; i, ofX = i+1, ofX*x {
		for j, term := 0, ofX; i+j <= k.degree; j, term = j+1, term*y {
			dst = append(dst, term)
		}
	}
	return dst
}

// weights returns the weights of the points that give the value at the offset (x, y) from the
// middle. They are the roots times U Σ⁻¹ Vᵀ times the monomials there.
func (k *kernel) weights(x, y float64) []float64 {
	monomials := k.appendMonomials(nil, 1, x/k.radius, y/k.radius)
	weights := make([]float64, len(k.points))
	for j, sigma := range k.sigma {
		share := mat.Dot(k.v.ColView(j), mat.NewVecDense(len(monomials), monomials)) / sigma
		for i, q := range k.points {
			weights[i] += q.root * k.u.At(i, j) * share
		}
	}
	return weights
}
