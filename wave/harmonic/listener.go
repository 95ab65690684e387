package harmonic

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/fem/geometry"
	"github.com/swell/swell/mesh"
)

// gaugeCount is the number of nodes, spread over the domain, whose values stand for the whole field
// when errors are estimated. As many again stand for an exterior's curve, if that is used.
const gaugeCount = 12

// A listener turns the unknowns into responses.
type listener[F mesh.Float] struct {
	*discretization[F]
	receivers  []mesh.Point[F]
	directions []float64
	// within and beyond list the receivers inside and outside the mesh.
	within, beyond []int
	// The outputs are the values at the receivers within, and then at the gauges. The rim is the
	// values at the exterior's nodes, and has no rows unless it is needed.
	outputs, rim readings
}

// readings are linear functions of the free and the fixed unknowns.
type readings struct{ free, fixed *matrix }

// A sample is a response, with what is needed to estimate its error.
type sample[F mesh.Float] struct {
	Response[F]
	frequency float64
	// outputs leaves out incident waves. Slopes holds its derivative by the share by which waves are
	// slowed, which is ω times a delay.
	outputs, slopes []complex128
	reduction       float64 // the relative error that a reduced model adds
}

func (d *discretization[F]) newListener(p Problem[F]) (*listener[F], error) {
	if len(p.Directions) > 0 && d.exterior == nil {
		return nil, needsExterior("a far field", d.noExterior)
	}
	l := &listener[F]{discretization: d, receivers: slices.Clone(p.Receivers), directions: slices.Clone(p.Directions)}
	var outputs, rim matrix
	outputs.Reset(d.numbering.Nodes)
	rim.Reset(d.numbering.Nodes)
	for k, at := range p.Receivers {
		if d.isBeyond(at) {
			l.beyond = append(l.beyond, k)
			continue
		}
		row, err := d.probe(at)
		if errors.Is(err, mesh.ErrOutside) && d.exterior == nil {
			err = fmt.Errorf("%w; the field outside is known only if the mesh is open all round in a uniform medium, but %s", err, d.noExterior)
		}
		if err != nil {
			return nil, fmt.Errorf("receiver %d of %d: %w", k+1, len(p.Receivers), err)
		}
		for p, node := range row.Col {
			outputs.Append(node, row.Val[p])
		}
		outputs.EndRow()
		l.within = append(l.within, k)
	}
	pick := func(a *matrix, nodes []int32) {
		for _, node := range nodes {
			a.Append(node, 1)
			a.EndRow()
		}
	}
	pick(&outputs, d.gauges())
	if len(l.beyond)+len(l.directions) > 0 {
		for k := range gaugeCount {
			pick(&outputs, d.exterior.curveNodes[int(scatter(k)*float64(len(d.exterior.curveNodes))):][:1])
		}
		pick(&rim, d.exterior.nodes)
	}
	split := func(a *matrix) readings {
		return readings{a.Submatrix(upTo(a.Rows), d.free), a.Submatrix(upTo(a.Rows), d.fixed)}
	}
	l.outputs, l.rim = split(&outputs), split(&rim)
	return l, nil
}

// scatter returns the kth of a sequence that spreads evenly between 0 and 1, and has no period.
func scatter(k int) float64 {
	_, share := math.Modf(0.5 + float64(k)*math.Phi)
	return share
}

// gauges returns inner nodes of triangles that are drawn by their area.
func (d *discretization[F]) gauges() (nodes []int32) {
	areas, total := make([]float64, len(d.Mesh.Triangles())), 0.0
	for t := range areas {
		total += d.Mesh.Area(int32(t))
		areas[t] = total
	}
	for k := range gaugeCount {
		t, _ := slices.BinarySearch(areas, scatter(k)*total)
		nodes = append(nodes, d.space.TriangleNodes(int32(t))[len(d.element.Nodes)-1])
	}
	return nodes
}

// isBeyond reports whether p lies in the exterior.
func (d *discretization[F]) isBeyond(p mesh.Point[F]) bool {
	if d.exterior == nil || !num.Finite(p.X) || !num.Finite(p.Y) {
		return false
	}
	_, _, err := geometry.Locate(d.Mesh, p)
	return err != nil && !d.exterior.curve.Encloses(geometry.Widen(p))
}

// hear completes a sample, given the free unknowns' share of its outputs and of the rim.
func (l *listener[F]) hear(ctx context.Context, s *system, f *forcing[F], at state, outputs, rim []complex128) (sample[F], error) {
	if len(l.outputs.fixed.Val)+len(l.rim.fixed.Val) > 0 {
		values := f.fixedValues(at)
		addProduct(outputs, 1, l.outputs.fixed, values)
		addProduct(rim, 1, l.rim.fixed, values)
	}
	heard := sample[F]{frequency: at.frequency, outputs: outputs}
	heard.Receivers = make([]complex128, len(l.receivers))
	for row, k := range l.within {
		heard.Receivers[k] = outputs[row]
	}
	if len(rim) > 0 {
		density, err := l.exterior.density(ctx, s, at, rim)
		if err != nil {
			return heard, err
		}
		wavenumber := l.exterior.wavenumber(at)
		for _, k := range l.beyond {
			single, double := l.exterior.curve.Layers(wavenumber, geometry.Widen(l.receivers[k]), density)
			heard.Receivers[k] = double - single
		}
		heard.FarField = l.exterior.farField(wavenumber, l.directions, density)
	}
	for k, p := range l.receivers {
		heard.Receivers[k] += f.incidentAt(at, p)
	}
	return heard, nil
}
