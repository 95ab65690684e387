// Package order finds elimination orders that keep sparse factors sparse:
// approximate minimum degree, under a few levels of nested dissection for large
// graphs.
package order

import (
	"context"

	"github.com/swell/swell/internal/base/num"
)

// Graph is a symmetric pattern: the neighbours of vertex v are
// Adjacent[Start[v]:Start[v+1]], each once. A vertex may list itself. An edge
// listed at one end only harms nothing but the quality of the order.
type Graph struct {
	Start    []int
	Adjacent []int32
}

func (g *Graph) size() int { return max(len(g.Start)-1, 0) }

func (g *Graph) neighbours(v int32) []int32 { return g.Adjacent[g.Start[v]:g.Start[v+1]] }

// dissectAbove is the size beyond which dissection repays its cost.
const dissectAbove = 50_000

// Workspace holds the storage of an ordering. The zero value is ready.
type Workspace struct {
	// Serial keeps the work on the calling goroutine. The order is the same.
	Serial bool

	quotient quotientGraph
}

// Order returns the vertices of g in the order of elimination, on the storage
// of dst. It fails only by cancellation.
func (w *Workspace) Order(ctx context.Context, dst []int32, g Graph) ([]int32, error) {
	dst = num.Resize(dst, g.size())
	if g.size() > dissectAbove {
		return dst, dissect(ctx, dst, g, w.Serial)
	}
	return dst, w.quotient.minimumDegree(ctx, dst, &g)
}
