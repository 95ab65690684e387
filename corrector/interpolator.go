package corrector

import (
	"slices"

	"github.com/swell/swell/mesh"
)

// An interpolator defines the quasi-interpolation I, one fine triangle at a time.
//
// On each coarse triangle, a function is projected onto the linear ones in the
// inner product ∫ κ u v. Each coarse vertex z then takes a mean of the values
// around it, in which a triangle counts by its mean of κ under the hat of z.
// Without these weights, a basis function at an interface would save energy by
// shrinking in the stiff material and swelling in the soft one, and its
// coefficient would no longer tell how either of them moves.
//
// A vertex on an absorbing side takes its value in the same way from the absorbing
// edges at it. The correctors then have no mean along the side, so the damping,
// which sees only the coarse hats, acts on the right values.
type interpolator[F mesh.Float] struct {
	mesh  *mesh.Biscale[F]
	kappa []F // nil if the weights are all equal

	total     []float64             // the summed weights at each coarse vertex
	triangles []*projection         // by coarse triangle; nil where κ is constant
	sides     map[int32]*projection // by coarse edge
	onSide    []bool                // the coarse vertices that take their values from sides; nil if none does
}

// A projection maps functions onto the linear ones on a coarse triangle or edge.
// Its arrays follow the vertices of the triangle.
type projection struct {
	// dual[a] holds the coefficients of the linear function whose weighted mean
	// product with hat b is 1 if a = b, and 0 otherwise.
	dual [3][3]float64
	// weight[a] is the share of the triangle or edge in the mean at vertex a,
	// before it is divided by the total.
	weight [3]float64
	// floor is the least κ that counts, which keeps the projection well conditioned.
	floor float64
}

// widestContrast bounds the ratio of the weights within a projection.
const widestContrast = 1e8

func newInterpolator[F mesh.Float](b *mesh.Biscale[F], kappa []F, absorbing []int32) *interpolator[F] {
	coarse := b.Coarse()
	p := &interpolator[F]{mesh: b, total: make([]float64, len(coarse.Vertices()))}
	if !uniform(kappa) {
		p.kappa, p.triangles = kappa, make([]*projection, len(coarse.Triangles()))
	}
	for t := range int32(len(coarse.Triangles())) {
		if lo, hi := b.Descendants(t); p.kappa != nil && !uniform(kappa[lo:hi]) {
			p.triangles[t] = p.projectTriangle(t)
		}
		for a, z := range coarse.Triangles()[t] {
			p.total[z] += p.weight(t, a)
		}
	}
	if len(absorbing) > 0 {
		p.addSides(absorbing)
	}
	return p
}

func uniform[F mesh.Float](kappa []F) bool {
	return !slices.ContainsFunc(kappa, func(k F) bool { return k != kappa[0] })
}

func (p *interpolator[F]) kappaOn(s int32) float64 {
	if p.kappa == nil {
		return 1
	}
	return float64(p.kappa[s])
}

// weight returns the weight of coarse triangle t in the mean at its vertex a.
func (p *interpolator[F]) weight(t int32, a int) float64 {
	if p.triangles != nil && p.triangles[t] != nil {
		return p.triangles[t].weight[a]
	}
	first, _ := p.mesh.Descendants(t)
	return p.kappaOn(first)
}

// hatsOn returns the hats of coarse triangle t at each vertex of its descendant s,
// and the area of s relative to that of t.
func (p *interpolator[F]) hatsOn(t, s int32) (h [3][3]float64, area float64) {
	z := p.mesh.Fine().Triangles()[s]
	h = [3][3]float64{p.mesh.Hats(t, z[0]), p.mesh.Hats(t, z[1]), p.mesh.Hats(t, z[2])}
	return h, (h[1][1]-h[0][1])*(h[2][2]-h[0][2]) - (h[1][2]-h[0][2])*(h[2][1]-h[0][1])
}

// triangleMoments returns the integrals over s of each fine hat k times each
// coarse hat a, as entry [k][a], relative to the area of t.
func (p *interpolator[F]) triangleMoments(t, s int32) (h, moments [3][3]float64) {
	h, area := p.hatsOn(t, s)
	for k := range 3 {
		for a := range 3 {
			moments[k][a] = area / 12 * (h[k][a] + h[0][a] + h[1][a] + h[2][a])
		}
	}
	return h, moments
}

func (p *interpolator[F]) projectTriangle(t int32) *projection {
	lo, hi := p.mesh.Descendants(t)
	largest := float64(slices.Max(p.kappa[lo:hi]))
	var gram [3][3]float64
	for s := lo; s < hi; s++ {
		h, moments := p.triangleMoments(t, s)
		addProducts(&gram, max(p.kappaOn(s)/largest, 1/widestContrast), &h, &moments)
	}
	return newProjection(gram, largest, 3)
}

// addProducts adds weight · hᵀ moments to gram.
func addProducts(gram *[3][3]float64, weight float64, h, moments *[3][3]float64) {
	for k := range 3 {
		for a := range 3 {
			for b := range 3 {
				gram[a][b] += weight * h[k][a] * moments[k][b]
			}
		}
	}
}

// newProjection inverts the Gram matrix of the hats, which was weighted by κ/largest.
// The weight of a vertex is its row sum times scale.
func newProjection(gram [3][3]float64, largest, scale float64) *projection {
	p := &projection{floor: largest / widestContrast}
	for a, row := range gram {
		p.weight[a], p.dual[a][a] = scale*largest*(row[0]+row[1]+row[2]), 1/largest
	}
	// This is Gauss–Jordan elimination, which needs no pivoting on a definite matrix.
	for a := range 3 {
		pivot := gram[a][a]
		if pivot == 0 { // The hat opposite an edge vanishes on it.
			continue
		}
		for c := range 3 {
			gram[a][c] /= pivot
			p.dual[a][c] /= pivot
		}
		for _, b := range [2]int{(a + 1) % 3, (a + 2) % 3} {
			factor := gram[b][a]
			for c := range 3 {
				gram[b][c] -= factor * gram[a][c]
				p.dual[b][c] -= factor * p.dual[a][c]
			}
		}
	}
	return p
}

// row returns the weights that a piece with the given κ and moments gives its three
// fine vertices in the sum at vertex a, divided by total.
func (p *projection) row(a int, kappa, total float64, moments *[3][3]float64) (row [3]float64) {
	scale, dual := p.weight[a]/total*max(kappa, p.floor), &p.dual[a]
	for k, m := range moments {
		row[k] = scale * (dual[0]*m[0] + dual[1]*m[1] + dual[2]*m[2])
	}
	return row
}

// weights returns the part of I that belongs to fine triangle s in coarse triangle t.
// Entry [a][k] joins vertex a of t to vertex k of s.
func (p *interpolator[F]) weights(t, s int32) (weights [3][3]float64) {
	vertices := &p.mesh.Coarse().Triangles()[t]
	if p.triangles != nil && p.triangles[t] != nil {
		_, moments := p.triangleMoments(t, s)
		for a, z := range vertices {
			weights[a] = p.triangles[t].row(a, p.kappaOn(s), p.total[z], &moments)
		}
	} else {
		// Where κ is constant, the function dual to hat λ is 3 (4λ − 1)/|t|.
		h, area := p.hatsOn(t, s)
		for a, z := range vertices {
			scale := area * p.kappaOn(s) / p.total[z]
			for k := range 3 {
				weights[a][k] = scale * (h[k][a] + h[0][a] + h[1][a] + h[2][a] - 1)
			}
		}
	}
	for a, z := range vertices {
		if p.onSide != nil && p.onSide[z] {
			weights[a] = p.sideWeights(t, s, a)
		}
	}
	return weights
}

// share returns the part of the value at its vertex a that coarse triangle t gives.
func (p *interpolator[F]) share(t int32, a int) (share float64) {
	z := p.mesh.Coarse().Triangles()[t][a]
	if p.onSide == nil || !p.onSide[z] {
		return p.weight(t, a) / p.total[z]
	}
	for _, e := range p.mesh.Coarse().TriangleEdges(t) {
		if side := p.sides[e]; side != nil {
			share += side.weight[a] / p.total[z]
		}
	}
	return share
}
