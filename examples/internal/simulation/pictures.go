package simulation

import (
	"math"
	"path/filepath"

	"github.com/swell/swell/mesh/plot"
)

// PictureSize is the width of charts and fields in pixels.
const PictureSize = 1000

// mostCurves is the number of receivers whose curves can be told apart in one chart.
const mostCurves = 12

// HasGather reports whether the receivers are many enough to be drawn as a gather.
func (p *Plan[F]) HasGather() bool { return len(p.Stations) > mostCurves }

// GatherNames returns the files that [Plan.DrawGathers] writes: one for each component, if any.
func (p *Plan[F]) GatherNames() []string {
	switch {
	case !p.HasGather():
		return nil
	case p.physics.vector():
		return []string{"gather_x.png", "gather_y.png"}
	}
	return []string{"gather.png"}
}

// DrawGathers draws the traces of many receivers side by side, into a folder.
func (p *Plan[F]) DrawGathers(folder, title string, r *Result[F]) error {
	names := p.GatherNames()
	for component, name := range names {
		if err := p.drawGather(filepath.Join(folder, name), title, r, component, len(names)); err != nil {
			return err
		}
	}
	return nil
}

// drawGather draws every stride-th trace from the first.
func (p *Plan[F]) drawGather(path, title string, r *Result[F], first, stride int) error {
	var traces [][]F
	for k := first; k < len(r.Traces); k += stride {
		traces = append(traces, r.Traces[k])
	}
	view := plot.GatherView{Title: title, XLabel: "receiver"}
	from, to := p.Stations[0].At, p.Stations[len(p.Stations)-1].At
	switch dx, dy := to.Sub(from); {
	case !p.evenlySpaced():
	case math.Abs(dx) >= math.Abs(dy):
		view.XLabel, view.First, view.Last = "x", float64(from.X), float64(to.X)
	default:
		view.XLabel, view.First, view.Last = "y", float64(from.Y), float64(to.Y)
	}
	return plot.Gather(path, traces, r.Times[1], view)
}

// evenlySpaced reports whether the receivers divide a line evenly, to a tenth of their spacing.
func (p *Plan[F]) evenlySpaced() bool {
	gaps := float64(len(p.Stations) - 1)
	from := p.Stations[0].At
	dx, dy := p.Stations[len(p.Stations)-1].At.Sub(from)
	for k, s := range p.Stations {
		x, y := s.At.Sub(from)
		if share := float64(k) / gaps; !(math.Hypot(x-share*dx, y-share*dy) < 0.1*math.Hypot(dx, dy)/gaps) {
			return false
		}
	}
	return true
}

// DrawTraces draws the traces as curves over time.
func (p *Plan[F]) DrawTraces(path string, r *Result[F]) error {
	chart, names := plot.Chart{XLabel: "t", YLabel: "u", Size: PictureSize}, p.Names()
	for k, trace := range r.Traces {
		values := make([]float64, len(trace))
		for step, u := range trace {
			values[step] = float64(u)
		}
		chart.Curves = append(chart.Curves, plot.Curve{Name: names[k], X: r.Times, Y: values})
	}
	return plot.Lines(path, chart)
}
