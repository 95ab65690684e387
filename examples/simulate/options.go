package main

import (
	"errors"
	"fmt"
	"io"

	"github.com/swell/swell/examples/internal/cli"
	"github.com/swell/swell/mesh"
)

const help = `
simulate sends Ricker pulses through a Gmsh mesh or a box and writes what the
receivers record to traces.csv. Any consistent units will do. A GROUP is a physical group's
name or tag, which -info lists.

  simulate -mesh testdata/room.msh -info
  simulate -mesh testdata/room.msh -physics sound -speed 343 -boundary door=absorbing \
      -source 3.6,1.2 -frequency 400 -receiver 2.8,4.2 -end 0.025 -frames 40
  simulate -box 0,-3000,9000,0 -physics sound -speed vp.npy -grid 0,0,20,20 \
      -boundary top=dirichlet -source 5000,-40 -frequency 5 -receiver 3000,-40 -end 3
`

const (
	defaultMaxFrames = 10_000
	defaultTolerance = 0.01
)

type options struct {
	domain             *cli.Domain
	info, single       bool
	verify             bool
	sources, receivers []mesh.Point[float64]
	frequencies        []float64
	end                float64
	steps              int
	frames, maxFrames  int
	integrator         string
	basis, out         string
}

func parse(args []string, stdout io.Writer) (*options, error) {
	flags := cli.NewFlags("simulate", help)
	o := &options{domain: flags.Domain("from the frequency", " (default 0.01, unless -size, -order, -integrator, -steps or -basis is given)"), maxFrames: defaultMaxFrames}
	flags.Evolving(o.domain)
	flags.BoolVar(&o.info, "info", false, "describe the mesh in JSON and stop")
	cli.List(flags, &o.sources, "source", "a source at `X,Y`; repeatable (required, or -drive)", cli.ParsePoint)
	cli.List(flags, &o.frequencies, "frequency", "peak frequency `F`, once for all sources or once for each (required)", cli.ParsePositive)
	cli.List(flags, &o.receivers, "receiver", "a receiver at `X,Y`; repeatable", cli.ParsePoint)
	flags.Positive(&o.end, "end", "stop at time `T` (required)")
	flags.Count(&o.steps, "steps", 1, cli.MaxCount, "take `N` equal steps (default: as few as are safe)")
	flags.Integrator(&o.integrator, "time stepping `scheme` (default blended, or crank-nicolson above order 1)")
	flags.BoolVar(&o.verify, "verify", false, "run again at a tenth of the tolerance, and print the difference for each receiver")
	flags.Count(&o.frames, "frames", 0, cli.MaxCount, "write `N` snapshots as field.pvd and field.gif, with field.png and traces.png")
	flags.Count(&o.maxFrames, "max-frames", 1, cli.MaxCount, "refuse more than `N` snapshots")
	flags.StringVar(&o.basis, "basis", "", "load the corrected basis from this .npz `file`, or save it there if there is none")
	flags.StringVar(&o.out, "out", "out", "`folder` for the results")
	single := flags.Precision()
	err := flags.Parse(args, stdout)
	o.single = single()
	for _, frequency := range o.frequencies {
		o.domain.Frequency = max(o.domain.Frequency, frequency)
	}
	return o, err
}

// check verifies that the flags add up to a run.
func (o *options) check() error {
	switch {
	case len(o.sources)+o.domain.Drives() == 0:
		return errors.New("-source X,Y is required, or -drive GROUP, or -info to describe the mesh")
	case len(o.frequencies) == 0:
		return errors.New("-frequency is required")
	case len(o.frequencies) > 1 && o.domain.Drives() > 0 && len(o.frequencies) != len(o.sources)+o.domain.Drives():
		return fmt.Errorf("-frequency is given %d times, -source %d and -drive %d; give one frequency for all, or one for each source and then each side",
			len(o.frequencies), len(o.sources), o.domain.Drives())
	case len(o.frequencies) > 1 && o.domain.Drives() == 0 && len(o.frequencies) != len(o.sources):
		return fmt.Errorf("-frequency is given %d times and -source %d; give one frequency for all sources or one for each",
			len(o.frequencies), len(o.sources))
	case o.end == 0:
		return errors.New("-end is required")
	case o.frames > o.maxFrames:
		return fmt.Errorf("-frames %d is %w: the limit is %d; ask for fewer or raise -max-frames", o.frames, mesh.ErrTooLarge, o.maxFrames)
	case o.steps > 0 && o.frames > o.steps:
		return fmt.Errorf("-frames %d is more than -steps %d; a step gives one frame at most", o.frames, o.steps)
	}
	return nil
}
