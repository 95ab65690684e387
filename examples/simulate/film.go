package main

import (
	"context"
	"fmt"
	"math"
	"path/filepath"
	"slices"

	"github.com/swell/swell/examples/internal/cli"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/mesh/plot"
	"github.com/swell/swell/mesh/vtk"
	"github.com/swell/swell/wave"
)

// A film takes evenly spaced snapshots of a run, the last at its end.
type film[F mesh.Float] struct {
	frames, taken int
	folder        seriesFolder
	model         *wave.Model[F]
	canvas        *cli.Canvas[F]
	view          plot.View[F]
	series        *vtk.Series[F]
	animation     *plot.Animation[F]
}

// newFilm makes p observe the film, with at least one step for each frame. The caller
// must close it.
func newFilm[F mesh.Float](model *wave.Model[F], s wave.Setup[F], p *wave.Problem[F], frames int, out string) (f *film[F], err error) {
	f = &film[F]{frames: frames, model: model, view: plot.View[F]{Colors: plot.Diverging, Markers: markers(*p)}}
	space := model.Space().Fine()
	nodal, err := space.NodalMesh()
	if err != nil {
		return nil, err
	}
	f.canvas = cli.NewCanvas(space, nodal)
	f.view.Medium, f.view.MediumLabel = f.canvas.Medium(s.Speed), "speed"
	if !cli.Varies(space.Mesh(), s.Speed) && cli.Varies(space.Mesh(), s.Density) {
		f.view.Medium, f.view.MediumLabel = f.canvas.Medium(s.Density), "density"
	}
	if f.folder, err = newSeriesFolder(out); err != nil {
		return nil, err
	}
	if f.series, err = vtk.NewSeries(f.folder.index(), nodal); err != nil {
		return nil, err
	}
	if f.animation, err = plot.NewAnimation(f.canvas.Mesh, f.view); err != nil {
		return nil, err
	}
	if p.Steps == 0 && math.Ceil(p.End/model.Info().Step) < float64(frames) {
		p.Steps = frames
	}
	p.Observe = f.observe
	return f, nil
}

func markers[F mesh.Float](p wave.Problem[F]) (list []plot.Marker[F]) {
	for _, s := range p.Sources {
		list = append(list, plot.Marker[F]{At: s.At, Shape: plot.Star})
	}
	for k, at := range p.Receivers {
		list = append(list, plot.Marker[F]{At: at, Shape: plot.Triangle, Label: receiverName(k)})
	}
	return list
}

func caption(t float64) string { return fmt.Sprintf("t = %.4g", t) }

func (f *film[F]) observe(frame *wave.Frame[F]) error {
	if due := int64(f.taken+1) * int64(frame.Steps) / int64(f.frames); int64(frame.Step) < due {
		return nil
	}
	f.taken++
	u := frame.Function().Values
	if err := f.series.Add(frame.Time, vtk.Field[F]{Name: "u", Values: u}); err != nil {
		return err
	}
	return f.animation.Add(caption(frame.Time), f.canvas.Values(u))
}

// save puts the finished series in place and draws the pictures.
func (f *film[F]) save(ctx context.Context, r *wave.Result[F]) error {
	if err := f.folder.publish(); err != nil {
		return err
	}
	if err := f.animation.Save(ctx, filepath.Join(f.folder.out, "field.gif"), 0); err != nil {
		return err
	}
	if err := f.drawEnd(r); err != nil {
		return err
	}
	if len(r.Traces) == 0 {
		return nil
	}
	return drawTraces(filepath.Join(f.folder.out, "traces.png"), r)
}

// saturation is the share of the peak at which the colours end. Fronts that cross
// make the peak, and a single front should show well.
const saturation = 0.6

const pictureSize = 1000

func (f *film[F]) drawEnd(r *wave.Result[F]) error {
	u := f.canvas.Values(f.model.FinalFunction(r).Values)
	view := f.view
	view.Title = caption(r.Times[len(r.Times)-1])
	view.Max = saturation * float64(max(slices.Max(u), -slices.Min(u)))
	view.Min, view.Size = -view.Max, pictureSize
	return plot.Field(filepath.Join(f.folder.out, "field.png"), f.canvas.Mesh, u, view)
}

func (f *film[F]) close() { _ = f.animation.Close() } // It only discards a temporary file.
