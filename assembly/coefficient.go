package assembly

import (
	"context"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/fem/element"
	"github.com/swell/swell/internal/fem/geometry"
	"github.com/swell/swell/mesh"
)

// A Coefficient gives a material property or a load at point p of triangle t.
// Nil stands for 1. It is called concurrently.
type Coefficient[F mesh.Float] func(t int32, p mesh.Point[F]) F

// Means returns the mean of c on each triangle by the rule of degree 2. These
// are the values that [Stiffness] uses for degree 1. The error wraps
// [ErrNotFinite] or is that of ctx.
func Means[F mesh.Float](ctx context.Context, m *mesh.Mesh[F], c Coefficient[F]) ([]F, error) {
	if c == nil {
		return num.Filled(len(m.Triangles()), F(1)), ctx.Err()
	}
	table, err := element.Lagrange(1).Inside(2)
	if err != nil {
		return nil, err
	}
	means := make([]F, len(m.Triangles()))
	err = parallel.Ranges(ctx, len(means), grain, func(_, lo, hi int) error {
		values := make([]F, len(table))
		for t := lo; t < hi; t++ {
			if err := c.sample(values, m, int32(t), table); err != nil {
				return err
			}
			// Summing differences keeps a constant exact.
			mean := float64(values[0])
			for q, v := range values {
				mean += table[q].Weight * (float64(v) - float64(values[0]))
			}
			means[t] = F(mean)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return means, nil
}

// sample stores in dst the values of c at the points of table in triangle t.
func (c Coefficient[F]) sample(dst []F, m *mesh.Mesh[F], t int32, table element.Table) (err error) {
	var f geometry.Triangle[F]
	f.Place(m, t)
	for q := range table {
		if dst[q], err = c.finiteAt(t, f.Point(table[q].Xi, table[q].Eta)); err != nil {
			return err
		}
	}
	return nil
}

// finiteAt returns the value of c at point p of triangle t, unless it is not finite.
func (c Coefficient[F]) finiteAt(t int32, p mesh.Point[F]) (F, error) {
	if c == nil {
		return 1, nil
	}
	value := c(t, p)
	if !num.Finite(value) {
		return value, notFinite("coefficient", value, t, p)
	}
	return value, nil
}

// A material is a coefficient at the points of a rule in every triangle.
type material[F mesh.Float] struct {
	values []F // nil for 1
	points int // in each triangle
}

func sampleMaterial[F mesh.Float](ctx context.Context, m *mesh.Mesh[F], c Coefficient[F], table element.Table) (material[F], error) {
	if c == nil {
		return material[F]{}, nil
	}
	n := len(table)
	values := make([]F, n*len(m.Triangles()))
	return material[F]{values, n}, parallel.Ranges(ctx, len(m.Triangles()), grain, func(_, lo, hi int) error {
		for t := lo; t < hi; t++ {
			if err := c.sample(values[t*n:], m, int32(t), table); err != nil {
				return err
			}
		}
		return nil
	})
}

// on returns the values in triangle t if they vary, or else the constant.
func (c *material[F]) on(t int32) (constant float64, varying []F) {
	if c.values == nil {
		return 1, nil
	}
	values := c.values[int(t)*c.points:][:c.points]
	for _, v := range values[1:] {
		if v != values[0] {
			return 0, values
		}
	}
	return float64(values[0]), nil
}

// constants returns the value on each triangle, or nil for 1, unless one varies.
func (c *material[F]) constants() (values []F, ok bool) {
	if c.values == nil {
		return nil, true
	}
	values = make([]F, len(c.values)/c.points)
	for t := range values {
		constant, varying := c.on(int32(t))
		if varying != nil {
			return nil, false
		}
		values[t] = F(constant)
	}
	return values, true
}
