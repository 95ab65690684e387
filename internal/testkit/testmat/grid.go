package testmat

import (
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/csr"
)

// Grid describes a graph Laplacian on NX×NY points, numbered by rows.
type Grid struct {
	NX, NY int
	// Triangles adds one diagonal to each cell, as in a P1 matrix.
	Triangles bool
	// Neumann leaves out the edges to a surrounding ring of fixed points, which
	// makes the constants a null space.
	Neumann bool
	// Weight gives an edge's weight from its midpoint; nil means 1.
	Weight func(x, y float64) float64
}

// Laplacian returns the five-point Dirichlet Laplacian on nx×ny points. Its
// eigenvalues are 4 − 2cos(iπ/(nx+1)) − 2cos(jπ/(ny+1)) for i, j ≥ 1.
func Laplacian[F num.Float](nx, ny int) *csr.Matrix[F] {
	return GridLaplacian[F](Grid{NX: nx, NY: ny})
}

// GridLaplacian returns the matrix that g describes.
func GridLaplacian[F num.Float](g Grid) *csr.Matrix[F] {
	steps := [][2]int{{-1, -1}, {0, -1}, {-1, 0}, {1, 0}, {0, 1}, {1, 1}}
	if !g.Triangles {
		steps = steps[1:5]
	}
	n := g.NX * g.NY
	a := new(csr.Matrix[F])
	a.Reset(n)
	row := csr.NewAccumulator[F](n)
	for i := range n {
		row.Add(int32(i), 0)
		for _, step := range steps {
			x, y := i%g.NX+step[0], i/g.NX+step[1]
			w := F(1)
			if g.Weight != nil {
				w = F(g.Weight(float64(x)-float64(step[0])/2, float64(y)-float64(step[1])/2))
			}
			inside := x >= 0 && x < g.NX && y >= 0 && y < g.NY
			if inside {
				row.Add(int32(y*g.NX+x), -w)
			}
			if inside || !g.Neumann {
				row.Add(int32(i), w)
			}
		}
		row.Flush(a, 0)
	}
	return a
}
