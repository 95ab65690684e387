package corrector

import (
	"context"
	"math"
	"slices"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/simd"
	"github.com/swell/swell/mesh"
)

// A defect tells how far a basis is from solving its patch problems.
type defect struct {
	size   float64 // relative, and zero if rounding explains it
	vertex int32   // the coarse vertex whose basis function is the worst
}

// harmlessDefect is the largest defect that counts as exact.
const harmlessDefect = 1e-5

// measureDefect checks every basis function of q, whoever computed it, without
// solving a patch problem.
//
// With oversampling, the triangles around a coarse vertex z lie in all the patches
// that make up its basis function q. So (I q)(z) = 1, and A q is a combination of the
// rows of I at the fine vertices within those triangles. A solver that stops early
// leaves a residual in one of these two equations. Without oversampling there are
// no constraints but at a vertex with a single triangle, and the second equation
// holds within each triangle.
func (l *layout[F]) measureDefect(ctx context.Context, q *csr.Matrix[F]) (defect, error) {
	sizes := make([]float64, q.Rows)
	inspectors := parallel.NewPool(func() *inspector[F] {
		return &inspector[F]{layout: l, basis: q, values: make([]F, q.Cols), position: make([]int32, q.Cols)}
	})
	err := inspectors.For(ctx, q.Rows, func(w *inspector[F], z int) error {
		sizes[z] = w.inspect(int32(z))
		return nil
	})
	worst := slices.Max(sizes)
	return defect{worst, int32(slices.Index(sizes, worst))}, err
}

// An inspector measures the defects of basis functions, one at a time.
type inspector[F mesh.Float] struct {
	*layout[F]
	basis  *csr.Matrix[F]
	values []F // the basis function at the fine vertices

	free     []int32 // the fine vertices at which the equations hold
	position []int32 // of each fine vertex in free, counted from 1; 0 for the others
	near     []int32 // the vertices of the coarse triangles around z, which comes first

	// These have an entry for each free vertex, after one that absorbs all others.
	residual, diagonal, magnitude []float64
	constraints                   []float64 // a row of I for each near vertex
}

// inspect returns the defect of the basis function of coarse vertex z.
func (w *inspector[F]) inspect(z int32) float64 {
	star := w.coarse.TrianglesAround(z)
	if !slices.ContainsFunc(star, func(t int32) bool { return w.place[t] >= 0 }) {
		return 0
	}
	cols, vals := w.basis.Row(int(z))
	for k, v := range cols {
		w.values[v] = vals[k]
	}
	w.listFree(z)
	interpolant, gross := w.assemble(z)
	for _, v := range cols {
		w.values[v] = 0
	}
	for _, v := range w.free {
		w.position[v] = 0
	}

	size := w.relativeResidual(z)
	if miss := math.Abs(interpolant - 1); w.oversampling > 0 && w.movable[z] && miss > roundings*num.Eps[F]()*gross {
		size = max(size, miss)
	}
	return size
}

// roundings bounds the residual of a stable solver, in units of the precision times
// the size of the terms that make it up.
const roundings = 300

// listFree sets free, position and near for coarse vertex z.
func (w *inspector[F]) listFree(z int32) {
	w.free, w.near = w.free[:0], append(w.near[:0], z)
	if w.oversampling > 0 && w.movable[z] {
		w.free = append(w.free, z)
	}
	for _, t := range w.coarse.TrianglesAround(z) {
		w.free = append(w.free, w.inside(t)...)
		for k, y := range w.coarse.Triangles()[t] {
			e := w.coarse.TriangleEdges(t)[k]
			sides := w.coarse.EdgeTriangles(e)
			if inner := w.oversampling > 0 && y != z; sides[0] == t && !w.fixedEdge[e] && (inner || sides[1] < 0) {
				w.free = append(w.free, w.onEdge(e)...)
			}
			if !slices.Contains(w.near, y) {
				w.near = append(w.near, y)
			}
		}
	}
	for k, v := range w.free {
		w.position[v] = int32(k + 1)
	}
}

// assemble forms A q and the rows of I on the free vertices. It returns (I q)(z),
// and the same sum with the magnitudes of its terms.
func (w *inspector[F]) assemble(z int32) (interpolant, gross float64) {
	n := len(w.free) + 1
	w.residual, w.diagonal, w.magnitude = num.Zeros(w.residual, n), num.Zeros(w.diagonal, n), num.Zeros(w.magnitude, n)
	w.constraints = num.Zeros(w.constraints, n*len(w.near))
	for _, t := range w.coarse.TrianglesAround(z) {
		var rows [3]int
		for a, y := range w.coarse.Triangles()[t] {
			rows[a] = slices.Index(w.near, y)
		}
		own := slices.Index(rows[:], 0)
		for s, end := w.mesh.Descendants(t); s < end; s++ {
			vertices, a, weights := w.fine.Triangles()[s], w.stiffness(s), w.quasi.weights(t, s)
			for i, v := range vertices {
				p := int(w.position[v])
				for j, u := range vertices {
					w.residual[p] += a[i][j] * float64(w.values[u])
					w.constraints[rows[j]*n+p] += weights[j][i]
				}
				// Rounding errors are those of the hat and the correctors, whose
				// size is 1, even where their difference is small.
				w.diagonal[p] += a[i][i]
				w.magnitude[p] += a[i][i] * max(1, math.Abs(float64(w.values[v])))
				interpolant += weights[own][i] * float64(w.values[v])
				gross += math.Abs(weights[own][i]) * max(1, math.Abs(float64(w.values[v])))
			}
		}
	}
	return interpolant, gross
}

// relativeResidual returns the part of A q that the rows of I cannot explain, over the
// root of the energy of a hat at z. The rows of A are scaled to a unit diagonal.
func (w *inspector[F]) relativeResidual(z int32) float64 {
	n, noise := len(w.free)+1, 0.0
	for p := 1; p < n; p++ {
		scale := 1 / math.Sqrt(w.diagonal[p])
		w.residual[p] *= scale
		noise += w.magnitude[p] * w.magnitude[p] / w.diagonal[p]
		for row := range w.near {
			w.constraints[row*n+p] *= scale
		}
	}
	residual := w.residual[1:]
	for row := range w.near {
		c := w.constraints[row*n+1 : (row+1)*n]
		before := simd.Dot(c, c)
		for range 2 { // Gram–Schmidt keeps its accuracy if it is done twice.
			for earlier := range row {
				removeComponent(c, w.constraints[earlier*n+1:(earlier+1)*n])
			}
		}
		if simd.Dot(c, c) <= 1e-24*before {
			clear(c) // The row depends on the earlier ones.
		}
		removeComponent(residual, c)
	}
	norm := math.Sqrt(simd.Dot(residual, residual))
	if norm <= roundings*num.Eps[F]()*math.Sqrt(noise) {
		return 0
	}
	energy := 0.0
	for _, t := range w.coarse.TrianglesAround(z) {
		for s, end := w.mesh.Descendants(t); s < end; s++ {
			energy += w.kappaOn(s) * w.fine.Area(s) / w.coarse.Area(t)
		}
	}
	return norm / math.Sqrt(energy)
}

// removeComponent makes x orthogonal to direction, which may be zero.
func removeComponent(x, direction []float64) {
	if square := simd.Dot(direction, direction); square > 0 {
		simd.Axpy(x, -simd.Dot(x, direction)/square, direction)
	}
}
