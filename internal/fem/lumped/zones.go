package lumped

import (
	"context"
	"slices"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/mesh"
)

// Zones holds the mass that is added to the triangles whose eigenvalues pass a cap.
type Zones struct {
	Triangles []int32   // ascending
	unknowns  int       // of a triangle
	added     []float64 // the matrix of each triangle in turn
}

// NewZones caps the triangles whose bound from [Largest] passes the limit. The
// error is that of ctx.
func NewZones[F mesh.Float](ctx context.Context, k *Stiffness[F], d *Mass[F], bounds []float64, limit float64) (*Zones, error) {
	z := &Zones{unknowns: k.Unknowns()}
	for t, bound := range bounds {
		if bound > limit {
			z.Triangles = append(z.Triangles, int32(t))
		}
	}
	size := z.unknowns * z.unknowns
	z.added = num.Make[float64](len(z.Triangles) * size)
	return z, parallel.NewPool(func() *capper[F] { return new(capper[F]) }).For(ctx, len(z.Triangles), func(c *capper[F], i int) error {
		c.added(z.added[i*size:], k, d, z.Triangles[i], limit)
		return nil
	})
}

// From returns the zones without their triangles before first.
func (z *Zones) From(first int32) *Zones {
	skip, _ := slices.BinarySearch(z.Triangles, first)
	return &Zones{z.Triangles[skip:], z.unknowns, z.added[skip*z.unknowns*z.unknowns:]}
}

// Assemble returns the diagonal matrix plus the added mass of each triangle of the
// zones, times its factor. The matrix may keep the diagonal.
func Assemble[F mesh.Float](z *Zones, diagonal []F, u Numbering, factor func(t int32) float64) *csr.Matrix[F] {
	if len(z.Triangles) == 0 {
		return csr.Diagonal(diagonal)
	}
	// Row i of the incidence lists the rows of the added matrices that belong to unknown i.
	var rows csr.Matrix[float64]
	var unknowns [maxUnknowns]int32
	rows.Reset(len(diagonal))
	for _, t := range z.Triangles {
		for _, i := range u.AppendUnknowns(unknowns[:0], t) {
			rows.Append(i, factor(t))
			rows.EndRow()
		}
	}
	incidence, sum, room := rows.Transpose(), csr.NewAccumulator[float64](len(diagonal)), len(diagonal)+len(z.added)
	a := &csr.Matrix[F]{RowStart: num.Make[int](len(diagonal) + 1), Col: num.Make[int32](room), Val: num.Make[F](room)}
	a.Reset(len(diagonal))
	var values []float64
	for i, mass := range diagonal {
		shares, factors := incidence.Row(i)
		if len(shares) == 0 {
			a.Append(int32(i), mass)
			a.EndRow()
			continue
		}
		sum.Add(int32(i), float64(mass))
		for k, row := range shares {
			for b, j := range u.AppendUnknowns(unknowns[:0], z.Triangles[int(row)/z.unknowns]) {
				sum.Add(j, factors[k]*z.added[int(row)*z.unknowns+b])
			}
		}
		a.Col, values = sum.Drain(a.Col, values[:0], 0)
		for _, v := range values {
			a.Val = append(a.Val, F(v))
		}
		a.EndRow()
	}
	return a
}
