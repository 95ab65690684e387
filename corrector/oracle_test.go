package corrector_test

import (
	"maps"
	"math"
	"slices"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/swell/swell/corrector"
	"github.com/swell/swell/mesh"
)

// An oracle computes the method from its definition, densely and in float64.
// It takes only vertices, triangles and their ancestry from the library.
type oracle[F mesh.Float] struct {
	*mesh.Biscale[F]
	settings corrector.Settings[F]

	hats, interpolation, stiffness *mat.Dense // B, I and A
	held                           []bool     // the fine vertices on Dirichlet edges
}

func newOracle[F mesh.Float](t require.TestingT, b *mesh.Biscale[F], s corrector.Settings[F]) *oracle[F] {
	o := &oracle[F]{Biscale: b, settings: s}
	coarse, fine := len(b.Coarse().Vertices()), len(b.Fine().Vertices())
	o.hats, o.held = mat.NewDense(coarse, fine, nil), make([]bool, fine)
	for z := range coarse {
		o.hats.Set(z, z, 1)
		for k, ends := range b.Midpoints() {
			o.hats.Set(z, coarse+k, (o.hats.At(z, int(ends[0]))+o.hats.At(z, int(ends[1])))/2)
		}
	}
	for _, e := range s.Dirichlet {
		ends := b.Coarse().Edges()[e]
		for v := range fine {
			o.held[v] = o.held[v] || o.hats.At(int(ends[0]), v)+o.hats.At(int(ends[1]), v) == 1
		}
	}
	o.stiffness = o.stiffnessOn(0, int32(len(b.Fine().Triangles())))
	o.interpolate(t)
	return o
}

// A mean gathers projections at each coarse vertex, weighted by ∫ κ λ.
type mean struct {
	rows          *mat.Dense
	weight, plain []float64 // the summed weights, and the same for κ = 1
}

// interpolate sets I from the projections on triangles and on absorbing edges.
func (o *oracle[F]) interpolate(t require.TestingT) {
	coarse, fine := o.hats.Dims()
	newMean := func() mean {
		return mean{mat.NewDense(coarse, fine, nil), make([]float64, coarse), make([]float64, coarse)}
	}
	inside, along := newMean(), newMean()
	for triangle, vertices := range o.Coarse().Triangles() {
		moments := mat.NewDense(3, fine, nil)
		for s, end := o.Descendants(int32(triangle)); s < end; s++ {
			_, area := o.sides(s)
			o.addMoments(moments, vertices[:], o.Fine().Triangles()[s][:], o.kappa(s)*area/12/o.Coarse().Area(int32(triangle)))
		}
		o.project(t, inside, vertices[:], moments, 1.0/3)
	}
	for _, e := range o.settings.Absorbing {
		ends, moments := o.Coarse().Edges()[e], mat.NewDense(2, fine, nil)
		on := func(v int32) bool { return o.hats.At(int(ends[0]), int(v))+o.hats.At(int(ends[1]), int(v)) == 1 }
		length := o.Coarse().Vertices()[ends[0]].Distance(o.Coarse().Vertices()[ends[1]])
		for _, piece := range o.Fine().BoundaryEdges() {
			if v := o.Fine().Edges()[piece]; on(v[0]) && on(v[1]) {
				part := math.Abs(o.hats.At(int(ends[0]), int(v[0])) - o.hats.At(int(ends[0]), int(v[1])))
				o.addMoments(moments, ends[:], v[:], o.kappa(o.Fine().EdgeTriangles(piece)[0])*part*length/6)
			}
		}
		o.project(t, along, ends[:], moments, length/2)
	}
	o.interpolation = mat.NewDense(coarse, fine, nil)
	for z := range coarse {
		from := inside
		if along.weight[z]/along.plain[z] >= 0.1*inside.weight[z]/inside.plain[z] {
			from = along
		}
		o.interpolation.RowView(z).(*mat.VecDense).ScaleVec(1/from.weight[z], from.rows.RowView(z))
	}
}

// addMoments adds the mass matrix of a fine triangle or edge, times the given hats.
func (o *oracle[F]) addMoments(moments *mat.Dense, hats, vertices []int32, offDiagonal float64) {
	for k, z := range hats {
		for _, v := range vertices {
			for _, w := range vertices {
				moments.RawRowView(k)[v] += offDiagonal * o.hats.At(int(z), int(w))
			}
			moments.RawRowView(k)[v] += offDiagonal * o.hats.At(int(z), int(v))
		}
	}
}

// project adds to m the projection onto the given hats.
func (o *oracle[F]) project(t require.TestingT, m mean, vertices []int32, moments *mat.Dense, plain float64) {
	var gram, projection mat.Dense
	gram.Mul(moments, o.hatsOf(vertices).T())
	require.NoError(t, projection.Solve(&gram, moments))
	for k, z := range vertices {
		row, weight := m.rows.RowView(int(z)).(*mat.VecDense), mat.Sum(moments.RowView(k))
		row.AddScaledVec(row, weight, projection.RowView(k))
		m.weight[z] += weight
		m.plain[z] += plain
	}
}

func (o *oracle[F]) kappa(s int32) float64 {
	if o.settings.Kappa == nil {
		return 1
	}
	return float64(o.settings.Kappa[s]) / float64(slices.Max(o.settings.Kappa))
}

// sides returns the edge vector opposite each vertex of fine triangle s, and its area.
func (o *oracle[F]) sides(s int32) (e [3][2]float64, area float64) {
	p := o.Fine().Points(s)
	for k := range e {
		from, to := p[(k+1)%3], p[(k+2)%3]
		e[k] = [2]float64{float64(to.X) - float64(from.X), float64(to.Y) - float64(from.Y)}
	}
	return e, math.Abs(e[0][0]*e[1][1]-e[0][1]*e[1][0]) / 2
}

// stiffnessOn returns ∫ κ ∇φ_i·∇φ_j over the fine triangles lo to hi-1.
func (o *oracle[F]) stiffnessOn(lo, hi int32) *mat.Dense {
	a := mat.NewDense(len(o.held), len(o.held), nil)
	for s := lo; s < hi; s++ {
		e, area := o.sides(s)
		kappa := o.kappa(s)
		for i, v := range o.Fine().Triangles()[s] {
			for j, w := range o.Fine().Triangles()[s] {
				a.RawRowView(int(v))[w] += kappa * (e[i][0]*e[j][0] + e[i][1]*e[j][1]) / (4 * area)
			}
		}
	}
	return a
}

// hatsOf returns the rows of B for some coarse vertices.
func (o *oracle[F]) hatsOf(vertices []int32) *mat.Dense {
	hats := mat.NewDense(len(vertices), len(o.held), nil)
	for k, z := range vertices {
		hats.SetRow(k, o.hats.RawRowView(int(z)))
	}
	return hats
}

// free returns the vertices that are free in the patch of a coarse triangle. The
// given number of them, at the front, are coarse.
func (o *oracle[F]) free(triangle int32) (vertices []int, coarse int) {
	triangles := o.Coarse().Triangles()
	near := map[int32]bool{triangles[triangle][0]: true, triangles[triangle][1]: true, triangles[triangle][2]: true}
	for layer, before := 0, 0; layer < *o.settings.Oversampling && len(near) > before; layer++ {
		inner := maps.Clone(near)
		for _, z := range triangles {
			if inner[z[0]] || inner[z[1]] || inner[z[2]] {
				near[z[0]], near[z[1]], near[z[2]] = true, true, true
			}
		}
		before = len(inner)
	}
	bound := slices.Clone(o.held)
	for s, v := range o.Fine().Triangles() {
		if z := triangles[o.Ancestor(int32(s))]; !near[z[0]] || !near[z[1]] || !near[z[2]] {
			bound[v[0]], bound[v[1]], bound[v[2]] = true, true, true
		}
	}
	for v := range bound {
		if !bound[v] {
			vertices = append(vertices, v)
		}
	}
	coarse, _ = slices.BinarySearch(vertices, len(o.Coarse().Vertices()))
	return vertices, coarse
}

// correctors solves the saddle-point problem of a coarse triangle for its three hats.
func (o *oracle[F]) correctors(t require.TestingT, triangle int32, free []int, coarse int) *mat.Dense {
	var loads, eta mat.Dense
	loads.Mul(o.hatsOf(o.Coarse().Triangles()[triangle][:]), o.stiffnessOn(o.Descendants(triangle)))
	n := len(free)
	saddle, rhs := mat.NewDense(n+coarse, n+coarse, nil), mat.NewDense(n+coarse, 3, nil)
	for i, v := range free {
		rhs.SetRow(i, mat.Col(nil, v, &loads))
		for j, w := range free {
			saddle.Set(i, j, o.stiffness.At(v, w))
		}
		for j, z := range free[:coarse] {
			saddle.Set(i, n+j, o.interpolation.At(z, v))
			saddle.Set(n+j, i, o.interpolation.At(z, v))
		}
	}
	require.NoError(t, eta.Solve(saddle, rhs))
	return &eta
}

// basis returns Q = B − C.
func (o *oracle[F]) basis(t require.TestingT) *mat.Dense {
	q := mat.DenseCopyOf(o.hats)
	for triangle, vertices := range o.Coarse().Triangles() {
		free, coarse := o.free(int32(triangle))
		if len(free) == 0 {
			continue
		}
		eta := o.correctors(t, int32(triangle), free, coarse)
		for k, z := range vertices {
			for i, v := range free {
				q.RawRowView(int(z))[v] -= eta.At(i, k)
			}
		}
	}
	return q
}
