package discrete

import (
	"context"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/corrector"
	"github.com/swell/swell/internal/base/mark"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/fem/corner"
	"github.com/swell/swell/internal/fem/geometry"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/linalg/lu"
	"github.com/swell/swell/mesh"
)

// A Strip solves for the boundary corrector of a corrected space: the part of the
// solution that boundary data cause and that the basis cannot hold.
//
// A solution is Qᵀx + w, where w is in the kernel of the quasi-interpolation I. A force
// per area gives a w of second order, but a load b on the boundary gives one of first
// order. As w varies within a coarse triangle, it follows the load without delay:
//
//	[ A  Iᵀ ] [ w ]   [ b ]
//	[ I  0  ] [ ν ] = [ 0 ]
//
// It decays as fast as a corrector does, so the equations are solved on a few layers
// of coarse triangles along the boundary. A Strip is immutable and safe to share.
type Strip[F mesh.Float] struct {
	// Stiffness is the fine stiffness matrix of the strip's triangles, on all vertices.
	Stiffness *csr.Matrix[F]

	seeds  []int32 // the coarse vertices that the strip surrounds, ascending
	free   []int32 // the fine vertices at which w need not vanish, ascending
	size   int     // the number of those and of the constraints
	factor lu.Factor[float64]
}

// A Correction holds what the runs of a model share of its corrected space.
type Correction[F mesh.Float] struct {
	space     *corrector.Space[F]
	kappa     []F     // on each fine triangle; nil for 1
	dirichlet []int32 // the fine vertices on Dirichlet sides
	layers    int     // of a strip

	// These are kept from the last run that needed them.
	interpolation atomic.Pointer[assembly.Matrix[F]]
	strip         atomic.Pointer[Strip[F]]
}

// Interpolation returns the quasi-interpolation that the basis was made for.
func (c *Correction[F]) Interpolation(ctx context.Context) (*assembly.Matrix[F], error) {
	if known := c.interpolation.Load(); known != nil {
		return known, nil
	}
	matrix, err := c.space.QuasiInterpolation(ctx)
	if err == nil {
		c.interpolation.Store(matrix)
	}
	return matrix, err
}

// Mesh returns the meshes of the space.
func (c *Correction[F]) Mesh() *mesh.Biscale[F] { return c.space.Mesh() }

// Strip returns the strip for data on the given fine vertices, or nil if no triangle
// at them is refined.
func (c *Correction[F]) Strip(ctx context.Context, vertices []int32) (*Strip[F], error) {
	b := c.Mesh()
	isRefined := func(t int32) bool {
		lo, hi := b.Descendants(t)
		return hi-lo > 1
	}
	seeds := slices.DeleteFunc(slices.Clone(vertices), func(z int32) bool {
		return int(z) >= len(b.Coarse().Vertices()) || !slices.ContainsFunc(b.Coarse().TrianglesAround(z), isRefined)
	})
	if len(seeds) == 0 {
		return nil, nil
	}
	slices.Sort(seeds)
	seeds = slices.Compact(seeds)
	if known := c.strip.Load(); known != nil && slices.Equal(known.seeds, seeds) {
		return known, nil
	}
	interpolation, err := c.Interpolation(ctx)
	if err != nil {
		return nil, err
	}
	s := &Strip[F]{seeds: seeds}
	stiffness := c.assembleStrip(s)
	if err := s.factorize(ctx, stiffness, (*csr.Matrix[F])(interpolation)); err != nil {
		return nil, err
	}
	c.strip.Store(s)
	return s, nil
}

// assembleStrip finds the free vertices and the stiffness matrix of s, and returns
// that matrix in float64.
func (c *Correction[F]) assembleStrip(s *Strip[F]) *csr.Matrix[float64] {
	b, fine := c.Mesh(), c.Mesh().Fine()
	member := make([]bool, len(b.Coarse().Triangles()))
	for _, t := range mesh.NewPatcher(b.Coarse()).Patch(c.layers, s.seeds...) {
		member[t] = true
	}
	a, row := new(csr.Matrix[float64]), csr.NewAccumulator[float64](len(fine.Vertices()))
	a.Reset(len(fine.Vertices()))
	var g geometry.Triangle[F]
	for v := range int32(a.Cols) {
		_, held := slices.BinarySearch(c.dirichlet, v)
		for _, t := range fine.TrianglesAround(v) {
			if !member[b.Ancestor(t)] {
				held = true
				continue
			}
			z, kappa := fine.Triangles()[t], 1.0
			if c.kappa != nil {
				kappa = float64(c.kappa[t])
			}
			g.Place(fine, t)
			for k, entry := range g.LinearStiffness(kappa)[corner.Of(z, v)] {
				row.Add(z[k], entry)
			}
		}
		a.Col, a.Val = row.Drain(a.Col, a.Val, 0)
		a.EndRow()
		if !held {
			s.free = append(s.free, v)
		}
	}
	s.Stiffness = &csr.Matrix[F]{Rows: a.Rows, Cols: a.Cols, RowStart: a.RowStart, Col: a.Col, Val: num.Convert[F](a.Val)}
	return a
}

// factorize forms the saddle-point matrix and factors it.
func (s *Strip[F]) factorize(ctx context.Context, stiffness *csr.Matrix[float64], interpolation *csr.Matrix[F]) error {
	constrained, _ := slices.BinarySearch(s.free, int32(interpolation.Rows)) // The coarse vertices come first.
	a, constraints := stiffness.Submatrix(s.free, s.free), interpolation.Submatrix(s.free[:constrained], s.free)
	transposed, scale := constraints.Transpose(), a.Diagonal()
	s.size = a.Rows + constrained

	// Each constraint is scaled to the stiffness at its vertex, so that the pivots do
	// not depend on the units or the contrast of κ.
	var system csr.Matrix[float64]
	system.Reset(s.size)
	for i := range a.Rows {
		cols, vals := a.Row(i)
		system.Col, system.Val = append(system.Col, cols...), append(system.Val, vals...)
		vertices, weights := transposed.Row(i)
		for k, z := range vertices {
			system.Append(int32(a.Rows)+z, scale[z]*float64(weights[k]))
		}
		system.EndRow()
	}
	for z := range constrained {
		cols, weights := constraints.Row(z)
		for k, j := range cols {
			system.Append(j, scale[z]*float64(weights[k]))
		}
		system.EndRow()
	}
	err := s.factor.Compute(ctx, &system)
	if err != nil && ctx.Err() == nil {
		return mark.With(fmt.Errorf("the corrector of the boundary data: %w; lower the contrast, or use the Fine space", err), assembly.ErrSingular)
	}
	return err
}

// Reaches reports whether the corrector may be other than zero at a fine vertex.
func (s *Strip[F]) Reaches(vertex int32) bool {
	_, found := slices.BinarySearch(s.free, vertex)
	return found
}

// A StripWork is the storage of one caller of [Strip.AddCorrector].
type StripWork struct{ x, scratch []float64 }

// AddCorrector adds to u the corrector of a load. Both have an entry for each fine vertex.
func (s *Strip[F]) AddCorrector(u, load []F, work *StripWork) {
	work.x = num.Zeros(work.x, s.size)
	for k, v := range s.free {
		work.x[k] = float64(load[v])
	}
	s.factor.Solve(work.x, &work.scratch)
	for k, v := range s.free {
		u[v] += F(work.x[k])
	}
}
