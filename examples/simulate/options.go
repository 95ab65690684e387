package main

import (
	"fmt"
	"io"

	"github.com/swell/swell/examples/internal/cli"
	"github.com/swell/swell/examples/internal/simulation"
	"github.com/swell/swell/mesh"
)

const help = `
simulate sends Ricker pulses or a wavelet through a Gmsh mesh or a box and writes what the
receivers record to traces.csv. Any consistent units will do. A GROUP is a physical group's
name or tag, which -info lists.

  simulate -mesh testdata/room.msh -info
  simulate -mesh testdata/room.msh -physics sound -speed 343 -boundary door=open \
      -source 3.6,1.2 -frequency 400 -receiver 2.8,4.2 -end 0.025 -frames 40
  simulate -box 0,-3000,9000,0 -physics sound -speed vp.npy -grid 0,0,20,20 \
      -boundary top=dirichlet -source 5000,-40 -frequency 5 -receiver 3000,-40 -end 3
  simulate -box 0,-4,12,0 -physics elastic -speed 1.8 -shear-speed 1 -boundary open \
      -boundary top=neumann -source 2,-0.5 -force 0,1 -frequency 1 -receiver 10,0 -end 12
  simulate -case out/simulate.toml -interval 0.004 -format segy
`

const defaultMaxFrames = 10_000

type options struct {
	*simulation.Options
	flags             *cli.Flags
	sources           []mesh.Point[float64]
	frames, maxFrames int
}

func parse(args []string, stdout io.Writer) (*options, error) {
	flags := cli.NewFlags("simulate", help)
	o := &options{Options: simulation.Define(flags), flags: flags, maxFrames: defaultMaxFrames}
	cli.List(flags, &o.sources, "source", "a source at `X,Y`; repeatable (required, or -drive)", cli.ParsePoint)
	flags.Count(&o.frames, "frames", 0, cli.MaxCount, "write `N` snapshots as field.pvd and field.gif, with field.png and traces.png")
	flags.Count(&o.maxFrames, "max-frames", 1, cli.MaxCount, "refuse more than `N` snapshots")
	return o, flags.Parse(args, stdout)
}

func (o *options) checkFrames() error {
	switch {
	case o.frames > o.maxFrames:
		return fmt.Errorf("-frames %d is %w: the limit is %d; ask for fewer or raise -max-frames", o.frames, mesh.ErrTooLarge, o.maxFrames)
	case o.Steps() > 0 && o.frames > o.Steps():
		return fmt.Errorf("-frames %d is more than -steps %d; a step gives one frame at most", o.frames, o.Steps())
	}
	return nil
}
