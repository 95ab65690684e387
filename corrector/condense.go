package corrector

import (
	"context"
	"slices"

	"github.com/swell/swell/corrector/internal/frontal"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/mesh"
)

// A condenser eliminates the fine vertices inside one coarse triangle t from its
// share of the saddle-point matrix,
//
//	[ A_t  I_tᵀ ]
//	[ I_t  0    ],
//
// by nested dissection of the run of its descendants. Local variables are the
// inner vertices, in the order of elimination, and then the border's unknowns.
type condenser[F mesh.Float] struct {
	*condensed[F]
	work     *frontal.Workspace[F]
	variable []int32 // of each fine vertex of t
	crossing []int32
	spans    []span

	t           int32
	multipliers [3]int32
	result      *reduction[F]
}

// A span is an inner vertex with the first and last triangle around it.
type span struct{ vertex, first, last int32 }

// undissected is the longest run of fine triangles that forms a single front.
const undissected = 48

func (c *condenser[F]) condense(ctx context.Context, t int32) (*reduction[F], error) {
	inner := c.inside(t)
	border := c.numberBorder(t, int32(len(inner)))
	c.spans = c.spans[:0]
	for _, v := range inner {
		around := c.fine.TrianglesAround(v)
		c.spans = append(c.spans, span{v, around[0], around[len(around)-1]})
	}
	c.t, c.result = t, &reduction[F]{inner: make([]int32, len(inner))}
	c.work.Reserve(len(inner) + len(border))
	defer c.work.Release(c.work.Mark())
	lo, hi := c.mesh.Descendants(t)
	schur, err := c.dissect(ctx, lo, hi, c.spans, 0)
	if err != nil {
		return nil, err
	}
	c.result.schur = schur.Clone()
	c.result.schur.Vars = border
	return c.result, nil
}

// numberBorder returns the skeleton's unknowns on t, ascending, and gives them
// the local variables from first on.
func (c *condenser[F]) numberBorder(t, first int32) []int32 {
	border := make([]int32, 0, c.borderSize(t))
	for k, z := range c.coarse.Triangles()[t] {
		border = append(border, c.unknown[z], c.multiplier[z])
		for _, v := range c.onEdge(c.coarse.TriangleEdges(t)[k]) {
			border = append(border, c.unknown[v])
		}
	}
	slices.Sort(border)
	for k, u := range border {
		if v := c.vertex[u]; v >= 0 {
			c.variable[v] = first + int32(k)
		}
	}
	for a, z := range c.coarse.Triangles()[t] {
		k, _ := slices.BinarySearch(border, c.multiplier[z])
		c.multipliers[a] = first + int32(k)
	}
	return border
}

// dissect eliminates the given vertices, which lie within the fine triangles lo
// to hi-1, as the variables from first on.
func (c *condenser[F]) dissect(ctx context.Context, lo, hi int32, vertices []span, first int32) (frontal.Block[F], error) {
	mark, limit := c.work.Mark(), first+int32(len(vertices))
	var front frontal.Front[F]
	if hi-lo <= undissected {
		c.numberInner(vertices, first)
		front = c.assemble(lo, hi, limit)
	} else {
		cut := c.narrowestCut(lo, hi, vertices)
		left := partition(vertices, func(s span) bool { return s.last < cut })
		right := left + partition(vertices[left:], func(s span) bool { return s.first >= cut })
		c.numberInner(vertices[right:], first+right)
		var halves [2]frontal.Block[F]
		var err error
		if halves[0], err = c.dissect(ctx, lo, cut, vertices[:left], first); err != nil {
			return halves[0], err
		}
		if halves[1], err = c.dissect(ctx, cut, hi, vertices[left:right], first+left); err != nil {
			return halves[1], err
		}
		front = c.work.Sum(halves[:], nil, limit)
	}
	if front.Pivots == 0 {
		return front.Block, ctx.Err()
	}
	if err := c.work.Eliminate(ctx, &front, nil); err != nil {
		return front.Block, err
	}
	c.result.fronts = append(c.result.fronts, front.Factor())
	return c.work.Retain(mark, front.Schur()), ctx.Err()
}

func (c *condenser[F]) numberInner(vertices []span, first int32) {
	for k, s := range vertices {
		c.variable[s.vertex], c.result.inner[first+int32(k)] = first+int32(k), s.vertex
	}
}

// narrowestCut returns the place in the middle third of a run of triangles that
// the fewest vertices straddle.
func (c *condenser[F]) narrowestCut(lo, hi int32, vertices []span) int32 {
	c.crossing = num.Zeros(c.crossing, int(hi-lo)+1)
	for _, s := range vertices {
		c.crossing[s.first+1-lo]++
		c.crossing[s.last+1-lo]--
	}
	third := (hi - lo) / 3
	for p := range 2 * third {
		c.crossing[p+1] += c.crossing[p]
	}
	best := (hi - lo) / 2
	for p := third; p <= 2*third; p++ {
		if c.crossing[p] < c.crossing[best] {
			best = p
		}
	}
	return lo + best
}

// partition moves the spans that pass the test to the front and counts them.
func partition(spans []span, test func(span) bool) (count int32) {
	for k, s := range spans {
		if test(s) {
			spans[k], spans[count] = spans[count], s
			count++
		}
	}
	return count
}

// assemble returns the front of the fine triangles lo to hi-1.
func (c *condenser[F]) assemble(lo, hi, limit int32) frontal.Front[F] {
	for _, nu := range c.multipliers {
		c.work.Include(nu)
	}
	for _, z := range c.fine.Triangles()[lo:hi] {
		for _, v := range z {
			c.work.Include(c.variable[v])
		}
	}
	front := c.work.Open(limit)
	for s := lo; s < hi; s++ {
		z := c.fine.Triangles()[s]
		a, weights := c.stiffness(s), c.quasi.weights(c.t, s)
		for i, v := range z {
			for j, w := range z[:i+1] {
				c.work.Add(&front, c.variable[v], c.variable[w], F(a[i][j]))
			}
			for j, nu := range c.multipliers {
				c.work.Add(&front, c.variable[v], nu, F(weights[j][i]))
			}
		}
	}
	return front
}
