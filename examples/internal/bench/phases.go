package main

import (
	"context"
	"io"
	"strconv"
	"strings"

	"github.com/swell/swell/examples/internal/cli"
	"github.com/swell/swell/examples/internal/simulation"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave"
)

// marmousiFlags describe a marine shot in Marmousi2, but for its file of speeds and its source.
const marmousiFlags = "-box 0,-3460,9980,0 -physics sound -grid 0,0,20,20 -boundary open -boundary top=dirichlet -frequency 5 -end 3.2 " +
	"-receiver 1500,-40 -receiver 3000,-40 -receiver 4400,-40 -receiver 6000,-40 -receiver 7500,-40 -receiver 5600,-2000"

// phases times models and their runs in float32, to 0.01.
func (b *bench) phases(ctx context.Context) error {
	b.table("Case", "Unknowns", "Corners", "Triangles", "In zones", "Steps", "Mesh", "Elements and zones", "Factoring the zones", "Stepping")
	report := func(name string, i wave.Info[float32], times []float64, stepping float64) {
		b.row(name, strconv.Itoa(i.Unknowns), strconv.Itoa(len(i.Corners)), strconv.Itoa(len(i.Mesh.Fine().Triangles())), strconv.Itoa(i.ZonedTriangles), strconv.Itoa(len(times)-1),
			seconds(i.Timing.Mesh.Seconds()), seconds(i.Timing.Assembly.Seconds()), seconds(i.Timing.Integrator.Seconds()), seconds(stepping))
	}
	if b.marmousi != "" {
		model, result, err := b.shootMarmousi(ctx)
		if err != nil {
			return err
		}
		report("Marmousi2", model.Info(), result.Times, result.Stepping.Seconds())
	}
	for _, hall := range []struct {
		name          string
		columns, rows int
		pillars       bool
		end           float64
	}{{"A hall with 48 pillars", 8, 6, true, 0.12}, {"The same without them", 8, 6, false, 0.12}, {"480 pillars, for a quarter of the time", 24, 20, true, 0.03}}[:b.sized(3, 1)] {
		m, err := newHall(b.sized(hall.columns, 2), b.sized(hall.rows, 1), hall.pillars)
		if err != nil {
			return err
		}
		const speed = 343
		model, err := wave.NewModel(ctx, m, wave.Setup[float32]{
			Tolerance: 0.01, Frequency: speed, Duration: hall.end, Physics: wave.Sound, Speed: wave.Property[float32]{wave.Elsewhere: wave.Constant[float32](speed)},
		})
		if err != nil {
			return err
		}
		result, err := model.Run(ctx, wave.Problem[float32]{End: hall.end, Sources: []wave.Source[float32]{{At: mesh.Point[float32]{X: 5.2, Y: 4.6}, Signal: wave.Ricker(speed)}}})
		if err != nil {
			return err
		}
		report(hall.name, model.Info(), result.Times, result.Timing.Steps.Seconds())
	}
	return nil
}

func (b *bench) shootMarmousi(ctx context.Context) (*simulation.Model[float32], *simulation.Result[float32], error) {
	flags, sources := cli.NewFlags("bench", ""), []mesh.Point[float64]{{X: 5000, Y: -40}}
	options := simulation.Define(flags)
	if err := flags.Parse(append(strings.Fields(marmousiFlags), "-speed", b.marmousi), io.Discard); err != nil {
		return nil, nil, err
	}
	plan, err := simulation.NewPlan[float32](options, 1, sources)
	if err != nil {
		return nil, nil, err
	}
	model, err := plan.Build(ctx, io.Discard)
	if err != nil {
		return nil, nil, err
	}
	result, err := model.Run(ctx, simulation.Shot[float32]{Sources: sources})
	return model, result, err
}

// newHall returns bays of 5 m by 5 m, each of which may have a pillar of 1 m in its middle.
func newHall(columns, rows int, pillars bool) (*mesh.Mesh[float32], error) {
	grid, err := mesh.Rectangle(mesh.Point[float32]{}, mesh.Point[float32]{X: float32(5 * columns), Y: float32(5 * rows)}, 5*columns, 5*rows)
	if err != nil {
		return nil, err
	}
	var triangles [][3]int32
	for t, z := range grid.Triangles() {
		if c := grid.Centroid(int32(t)); !pillars || int(c.X)%5 != 2 || int(c.Y)%5 != 2 {
			triangles = append(triangles, z)
		}
	}
	return mesh.New(grid.Vertices(), triangles)
}
