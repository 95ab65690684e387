package wave

import (
	"context"
	"fmt"
	"slices"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/simd"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/timestep"
	"github.com/swell/swell/wave/internal/discrete"
)

// A boundaryCorrector is the part of a solution that its boundary data cause in
// refined triangles, and that the corrected basis cannot hold. It is linear in the
// data at the same instant, so it is added wherever the solution is looked at.
type boundaryCorrector[F mesh.Float] struct {
	strip *discrete.Strip[F]
	data  []*boundaryData[F]
	// responses[k][j] is what a unit of each entry of data[j] adds at receiver k.
	// It is nil for a receiver outside the strip.
	responses [][][]F

	load []F
	work discrete.StripWork
}

// boundaryLoads adds to f the loads of the boundary data. It returns their corrector,
// or nil if they need none.
func (l *loader[F]) boundaryLoads(ctx context.Context, f *timestep.Forcing[F]) (*boundaryCorrector[F], error) {
	if len(l.problem.Boundary) == 0 {
		return nil, nil
	}
	fluxes, err := l.fluxes(ctx)
	if err != nil {
		return nil, err
	}
	l.addBoundaryLoad(f, fluxes)
	if l.correction == nil {
		return nil, nil
	}
	var detail *boundaryData[F]
	if !l.problem.isNodal() {
		if detail, err = l.dirichletDetail(ctx); err != nil {
			return nil, err
		}
	}
	c, driven := &boundaryCorrector[F]{data: []*boundaryData[F]{fluxes}}, fluxes.driven
	if detail != nil {
		driven = slices.Concat(driven, detail.driven)
	}
	if c.strip, err = l.correction.Strip(ctx, driven); c.strip == nil {
		return nil, err
	}
	if detail != nil {
		detail.load = csr.Mul(detail.lift, c.strip.Stiffness).Scaled(-1)
		l.addBoundaryLoad(f, detail)
		c.data = append(c.data, detail)
	}
	for _, d := range c.data {
		d.values = make([]F, len(d.nodes))
	}
	c.load = make([]F, l.space.Fine().Dim())
	return c, c.findResponses(ctx, l.space.Fine(), l.problem.Receivers)
}

// findResponses uses reciprocity: the corrector of a load at a receiver is the product
// of that load with the corrector of a unit source at the receiver.
func (c *boundaryCorrector[F]) findResponses(ctx context.Context, fine *assembly.Lagrange[F], receivers []mesh.Point[F]) error {
	probe, err := assembly.Probe(fine, receivers)
	if err != nil {
		return err
	}
	c.responses = make([][][]F, len(receivers))
	source, answer := make([]F, fine.Dim()), make([]F, fine.Dim())
	for k := range receivers {
		if vertices, _ := raw(probe).Row(k); !slices.ContainsFunc(vertices, c.strip.Reaches) {
			continue
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		clear(source)
		clear(answer)
		raw(probe).AddRow(source, 1, k)
		c.strip.AddCorrector(answer, source, &c.work)
		for _, d := range c.data {
			response := make([]F, len(d.nodes))
			for i := range response {
				if response[i] = d.load.RowDot(i, answer); d.lift != nil {
					response[i] += d.lift.RowDot(i, source)
				}
			}
			c.responses[k] = append(c.responses[k], response)
		}
	}
	return nil
}

// reachesReceivers reports whether some receiver lies in the strip.
func (c *boundaryCorrector[F]) reachesReceivers() bool {
	return slices.ContainsFunc(c.responses, func(r [][]F) bool { return r != nil })
}

// setTime evaluates the data for the methods below.
func (c *boundaryCorrector[F]) setTime(t float64) error {
	for _, d := range c.data {
		err := d.Eval(t, d.values)
		if err == nil {
			continue
		}
		for k, term := range d.Terms {
			if !num.Finite(F(term.Signal(t))) {
				return fmt.Errorf("%s: %w", d.names[k], err)
			}
		}
		return err
	}
	return nil
}

// atReceiver returns the corrector at receiver k.
func (c *boundaryCorrector[F]) atReceiver(k int) (sum F) {
	for j, response := range c.responses[k] {
		sum += simd.Dot(response, c.data[j].values)
	}
	return sum
}

// addTo adds the corrector to the values of a function at the fine vertices.
func (c *boundaryCorrector[F]) addTo(u []F) {
	clear(c.load)
	for _, d := range c.data {
		for i, value := range d.values {
			if d.load.AddRow(c.load, value, i); d.lift != nil {
				d.lift.AddRow(u, value, i)
			}
		}
	}
	c.strip.AddCorrector(u, c.load, &c.work)
}
