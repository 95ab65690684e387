package corrector

import "slices"

// softestSide is the least ratio of κ along the absorbing edges at a vertex to κ
// around it at which the edges may speak for the vertex. Below it, they belong to
// a soft material, and the vertex must follow the stiff one.
const softestSide = 0.1

// addSides makes the ends of the absorbing edges take their values from those edges.
func (p *interpolator[F]) addSides(absorbing []int32) {
	coarse := p.mesh.Coarse()
	p.sides, p.onSide = map[int32]*projection{}, make([]bool, len(p.total))
	total, length := map[int32]float64{}, map[int32]float64{}
	for _, e := range absorbing {
		t, ends := coarse.EdgeTriangles(e)[0], coarse.Edges()[e]
		edges, size := coarse.TriangleEdges(t), coarse.Vertices()[ends[0]].Distance(coarse.Vertices()[ends[1]])
		opposite := slices.Index(edges[:], e)
		p.sides[e] = p.projectSide(t, opposite, size)
		for a, z := range coarse.Triangles()[t] {
			if a != opposite {
				total[z] += p.sides[e].weight[a]
				length[z] += size
			}
		}
	}
	for z, sum := range total {
		if around := p.total[z] / float64(len(coarse.TrianglesAround(z))); sum/length[z] >= softestSide*around {
			p.onSide[z], p.total[z] = true, sum
		}
	}
}

// projectSide returns the projection on the edge of coarse triangle t that is
// opposite the given vertex. Its weights grow with the edge's length, so that a
// function which I maps to zero has no mean along a side with uneven edges either.
func (p *interpolator[F]) projectSide(t int32, opposite int, length float64) *projection {
	lo, hi := p.mesh.Descendants(t)
	largest := 1.0
	if p.kappa != nil {
		largest = float64(slices.Max(p.kappa[lo:hi]))
	}
	var gram [3][3]float64
	for s := lo; s < hi; s++ {
		h, moments := p.sideMoments(t, s, opposite)
		addProducts(&gram, max(p.kappaOn(s)/largest, 1/widestContrast), &h, &moments)
	}
	return newProjection(gram, largest, 2*length)
}

// sideMoments is like triangleMoments, along the edge of t that is opposite the
// given vertex. The moments are zero unless s has an edge there.
func (p *interpolator[F]) sideMoments(t, s int32, opposite int) (h, moments [3][3]float64) {
	h, _ = p.hatsOn(t, s)
	for i := range 3 {
		j, along := (i+1)%3, (opposite+1)%3
		if h[i][opposite] != 0 || h[j][opposite] != 0 {
			continue
		}
		length := max(h[i][along]-h[j][along], h[j][along]-h[i][along])
		for a := range 3 {
			moments[i][a], moments[j][a] = length/6*(2*h[i][a]+h[j][a]), length/6*(h[i][a]+2*h[j][a])
		}
	}
	return h, moments
}

// sideWeights returns row a of weights for a vertex that takes its value from sides.
func (p *interpolator[F]) sideWeights(t, s int32, a int) (weights [3]float64) {
	total := p.total[p.mesh.Coarse().Triangles()[t][a]]
	for opposite, e := range p.mesh.Coarse().TriangleEdges(t) {
		if side := p.sides[e]; side != nil && opposite != a {
			_, moments := p.sideMoments(t, s, opposite)
			for k, weight := range side.row(a, p.kappaOn(s), total, &moments) {
				weights[k] += weight
			}
		}
	}
	return weights
}
