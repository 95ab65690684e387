// Package simulation is what simulate and survey share. [Options] holds their flags, a [Plan] the
// input that those describe, and a [Model] runs shots and writes their traces. All that depends on
// the kind of wave is behind the interfaces in physics.go.
package simulation

import (
	"errors"
	"fmt"

	"github.com/swell/swell/examples/internal/cli"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/elastic"
)

const defaultTolerance = 0.01

// Options holds the flags that describe a run, but for the places of its sources.
type Options struct {
	Domain       *cli.Domain
	Info, Verify bool
	Single       func() bool // reports whether the precision is float32
	Out          string

	frequencies   []float64
	resolve       float64
	wavelet       string
	receivers     []mesh.Point[float64]
	receiverLines [][]mesh.Point[float64]
	receiverFile  string
	end, interval float64
	steps         int
	integrator    string
	basis, format string
	force         [2]float64
	moment        elastic.Moment
}

// Define adds the shared flags to a set.
func Define(flags *cli.Flags) *Options {
	o := &Options{Out: "out", format: "csv"}
	o.Domain = flags.Domain("from the frequency", " (default 0.01, unless -size, -order, -integrator, -steps or -basis is given)")
	flags.Evolving(o.Domain)
	flags.Case()
	flags.BoolVar(&o.Info, "info", false, "describe the mesh in JSON and stop")
	cli.List(flags, &o.frequencies, "frequency", "peak frequency `F` of the Ricker pulse, once for all sources or once for each (required, or -wavelet)", cli.ParsePositive)
	flags.Input(&o.wavelet, "wavelet", "a CSV or WAV `file` with the signal, in the place of the Ricker pulse")
	flags.Positive(&o.resolve, "resolve", "make the mesh for a Ricker pulse of the peak frequency `F`, if that is above the signals' own")
	flags.Rivals("frequency", "wavelet")
	flags.Strengths(&o.force, &o.moment)
	cli.List(flags, &o.receivers, "receiver", "a receiver at `X,Y`; repeatable", cli.ParsePoint)
	cli.List(flags, &o.receiverLines, "receiver-line", "N evenly spaced receivers from one point to another, as `X0,Y0,X1,Y1,N`; repeatable", cli.ParseLine)
	flags.Input(&o.receiverFile, "receivers", "a CSV `file` of receivers, with x, y and perhaps a name")
	flags.Positive(&o.end, "end", "stop at time `T` (required)")
	flags.Positive(&o.interval, "interval", "write the traces at the times 0, `DT`, and so on (default: the time step)")
	flags.Choice(&o.format, "format", "`KIND` of file for the traces", "csv", "npz", "segy", "wav")
	flags.Count(&o.steps, "steps", 1, cli.MaxCount, "take `N` equal steps (default: as few as are safe)")
	flags.Integrator(&o.integrator, "time stepping `scheme` (default blended, or crank-nicolson above order 1)")
	flags.BoolVar(&o.Verify, "verify", false, "run a shot again at a tenth of the tolerance, and print the difference for each receiver")
	flags.Output(&o.basis, "basis", "load the corrected basis from this .npz `file`, or save it there if there is none")
	flags.Output(&o.Out, "out", "`folder` for the results")
	o.Single = flags.Precision()
	return o
}

// Steps returns the number that -steps gives, or zero.
func (o *Options) Steps() int { return o.steps }

// check verifies that the flags add up to a run with so many sources.
func (o *Options) check(sources int) error {
	drives := o.Domain.Drives()
	switch {
	case sources+drives == 0:
		return errors.New("-source X,Y is required, or -drive GROUP, or -info to describe the mesh")
	case len(o.frequencies) == 0 && o.wavelet == "":
		return errors.New("-frequency is required, or -wavelet")
	case len(o.frequencies) > 0 && o.wavelet != "":
		return errors.New("-wavelet takes the place of the Ricker pulse, and its spectrum sets the resolution; leave out -frequency")
	case len(o.frequencies) > 1 && drives > 0 && len(o.frequencies) != sources+drives:
		return fmt.Errorf("-frequency is given %d times, -source %d and -drive %d; give one frequency for all, or one for each source and then each side",
			len(o.frequencies), sources, drives)
	case len(o.frequencies) > 1 && drives == 0 && len(o.frequencies) != sources:
		return fmt.Errorf("-frequency is given %d times and -source %d; give one frequency for all sources or one for each",
			len(o.frequencies), sources)
	case !o.Domain.IsSolid() && (o.force != [2]float64{} || o.moment != elastic.Moment{}):
		return errors.New("-force and -moment need -physics elastic")
	case o.Domain.IsSolid() && (o.basis != "" || o.integrator != ""):
		return errors.New("-physics elastic has its own space and scheme; leave out -basis and -integrator")
	case o.end == 0:
		return errors.New("-end is required")
	case o.interval > o.end:
		return fmt.Errorf("-interval %g is longer than -end %g; give both in the same unit, which SEG-Y and WAV take to be seconds", o.interval, o.end)
	}
	return nil
}
