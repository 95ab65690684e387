package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/swell/swell/examples/internal/cli"
	"github.com/swell/swell/mesh"
)

const help = `
response finds the steady field of a unit source or a plane wave, at one frequency or over a
sweep, and writes what the receivers hear to response.csv. Fields go as exp(−iωt). A GROUP is a
physical group's name or tag.

  response -mesh testdata/room.msh -physics sound -speed 343 -damping 20 \
      -source 3.6,1.2 -receiver 2.8,4.2 -sweep 20:300:1000
  response -mesh testdata/lshape.msh -boundary absorbing -boundary corner=dirichlet \
      -source -0.2,0.2 -frequency 6
  response -mesh cylinder.msh -boundary open -boundary obstacle=neumann \
      -plane-wave 0 -frequency 1 -far-field 360
`

// mostFrequencies bounds a sweep, whose list is made before the limit on results is known.
const mostFrequencies = 10_000_000

type options struct {
	flags              *cli.Flags
	domain             *cli.Domain
	single             func() bool
	listed             []float64
	sweeps             [][]float64
	sources, receivers []mesh.Point[float64]
	receiverLines      [][]mesh.Point[float64]
	receiverFile       string
	angles             []float64
	directions         int
	direct, pictures   bool
	out                string
}

func parse(args []string, stdout io.Writer) (*options, error) {
	flags := cli.NewFlags("response", help)
	o := &options{flags: flags, domain: flags.Domain("none; this program takes -tolerance only", " (default 0.01)"), out: "out"}
	flags.Lookup("shear-speed").Usage = "refused, as this program has no solids"
	flags.Lossy(o.domain)
	flags.Case()
	cli.List(flags, &o.listed, "frequency", "solve at the frequency `F`; repeatable (required, or -sweep)", parseFrequency)
	cli.List(flags, &o.sweeps, "sweep", "solve at N evenly spaced frequencies, both ends included, as `F0:F1:N`; repeatable", parseSweep)
	flags.Rivals("frequency", "sweep")
	cli.List(flags, &o.sources, "source", "a unit source at `X,Y`; repeatable, and all sound together (required, or -plane-wave or -drive)", cli.ParsePoint)
	cli.List(flags, &o.angles, "plane-wave", "a unit plane wave that travels at `DEGREES` from the x axis; repeatable", cli.ParseNumber)
	cli.List(flags, &o.receivers, "receiver", "a receiver at `X,Y`, which may lie outside a mesh that is open all round; repeatable", cli.ParsePoint)
	cli.List(flags, &o.receiverLines, "receiver-line", "N evenly spaced receivers from one point to another, as `X0,Y0,X1,Y1,N`; repeatable", cli.ParseLine)
	flags.Input(&o.receiverFile, "receivers", "a CSV `file` of receivers, with x, y and perhaps a name")
	flags.Count(&o.directions, "far-field", 1, 100_000, "write the far-field pattern in `N` directions")
	flags.BoolVar(&o.direct, "direct", false, "factor the matrix at every frequency, and use no reduced model")
	flags.BoolVar(&o.pictures, "pictures", true, "draw the response, the field and the pattern; -pictures=false saves the time")
	flags.Output(&o.out, "out", "`folder` for the results")
	o.single = flags.Precision()
	if err := flags.Parse(args, stdout); err != nil {
		return nil, err
	}
	return o, o.check()
}

func (o *options) frequencies() []float64 { return append(slices.Concat(o.sweeps...), o.listed...) }

func (o *options) check() error {
	switch {
	case len(o.listed) > 0 && len(o.sweeps) > 0:
		return errors.New("-frequency and -sweep both give the frequencies; drop one")
	case len(o.listed)+len(o.sweeps) == 0:
		return errors.New("-frequency F is required, or -sweep F0:F1:N")
	case len(o.sources)+len(o.angles)+o.domain.Drives() == 0:
		return errors.New("-source X,Y is required, or -plane-wave DEGREES, or -drive GROUP")
	case len(o.receivers)+len(o.receiverLines)+o.directions == 0 && o.receiverFile == "" && (len(o.frequencies()) > 1 || !o.pictures):
		return errors.New("there would be nothing to write; give -receiver X,Y or -far-field N")
	}
	return nil
}

func parseFrequency(text string) (float64, error) {
	f, err := cli.ParseNumber(text)
	if err == nil && f < 0 {
		return 0, errors.New("a frequency must not be negative")
	}
	return f, err
}

func parseSweep(text string) ([]float64, error) {
	parts := strings.Split(text, ":")
	if len(parts) != 3 {
		return nil, errors.New("write it as F0:F1:N, with the first and the last frequency and their number")
	}
	var numbers [3]float64
	for k, part := range parts {
		var err error
		if numbers[k], err = parseFrequency(part); err != nil {
			return nil, err
		}
	}
	first, last, count := numbers[0], numbers[1], numbers[2]
	switch {
	case count != math.Trunc(count) || count < 2 || count > mostFrequencies:
		return nil, fmt.Errorf("its last number counts the frequencies, and must be a whole one from 2 to %d", mostFrequencies)
	case first >= last:
		return nil, errors.New("its first frequency must be below its last; the order is F0:F1:N")
	}
	frequencies := make([]float64, int(count))
	for k := range frequencies {
		frequencies[k] = first + (last-first)*float64(k)/(count-1)
	}
	frequencies[len(frequencies)-1] = last
	return frequencies, nil
}
