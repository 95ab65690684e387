package main

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/swell/swell/examples/internal/cli"
	"github.com/swell/swell/examples/internal/simulation"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/mesh/plot"
	"github.com/swell/swell/mesh/vtk"
)

// A film takes evenly spaced snapshots of a run, the last at its end.
type film[F mesh.Float] struct {
	frames, taken int
	folder        string
	canvas        *cli.Canvas[F]
	view          plot.View[F]
	series        *vtk.Series[F]
	animation     *plot.Animation[F]
}

// newFilm makes the shot observe the film, with at least one step for each frame. The caller
// must close it.
func newFilm[F mesh.Float](model *simulation.Model[F], shot *simulation.Shot[F], frames int, folder string) (f *film[F], err error) {
	s := model.Setup
	f = &film[F]{frames: frames, folder: folder, view: plot.View[F]{Colors: plot.Diverging, Markers: markers(model.Plan, shot.Sources)}}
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
	if f.series, err = vtk.NewSeries(filepath.Join(folder, indexName), nodal); err != nil {
		return nil, err
	}
	if f.animation, err = plot.NewAnimation(f.canvas.Mesh, f.view); err != nil {
		return nil, err
	}
	shot.FewestSteps, shot.Observe = frames, f.observe
	return f, nil
}

func markers[F mesh.Float](plan *simulation.Plan[F], sources []mesh.Point[float64]) (list []plot.Marker[F]) {
	for _, at := range sources {
		list = append(list, plot.Marker[F]{At: mesh.Point[F]{X: F(at.X), Y: F(at.Y)}, Shape: plot.Star})
	}
	for k, s := range plan.Stations {
		marker := plot.Marker[F]{At: s.At, Shape: plot.Triangle}
		if !plan.HasGather() { // So many labels would hide the field.
			marker.Label = cmp.Or(s.Name, fmt.Sprint("r", k+1))
		}
		list = append(list, marker)
	}
	return list
}

func caption(t float64) string { return fmt.Sprintf("t = %.4g", t) }

func (f *film[F]) observe(frame simulation.Frame[F]) error {
	if due := int64(f.taken+1) * int64(frame.Steps) / int64(f.frames); int64(frame.Step) < due {
		return nil
	}
	f.taken++
	u := frame.Field()
	if err := f.series.Add(frame.Time, vtk.Field[F]{Name: "u", Values: u}); err != nil {
		return err
	}
	return f.animation.Add(caption(frame.Time), f.canvas.Values(u))
}

// save draws the animation and the last snapshot.
func (f *film[F]) save(ctx context.Context, r *simulation.Result[F]) error {
	if err := f.animation.Save(ctx, filepath.Join(f.folder, "field.gif"), 0); err != nil {
		return err
	}
	return f.drawEnd(r)
}

// saturation is the share of the peak at which the colours end. Fronts that cross
// make the peak, and a single front should show well.
const saturation = 0.6

func (f *film[F]) drawEnd(r *simulation.Result[F]) error {
	u := f.canvas.Values(r.Final())
	view := f.view
	view.Title = caption(r.Times[len(r.Times)-1])
	view.Max = saturation * float64(max(slices.Max(u), -slices.Min(u)))
	view.Min, view.Size = -view.Max, simulation.PictureSize
	return plot.Field(filepath.Join(f.folder, "field.png"), f.canvas.Mesh, u, view)
}

func (f *film[F]) close() { _ = f.animation.Close() } // It only discards a temporary file.
