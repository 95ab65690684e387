package simulation

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/swell/swell/examples/internal/cli"
	"github.com/swell/swell/internal/files/atomicfile"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/record"
)

// Extension returns the ending of the name of a file of traces, with its dot.
func (o *Options) Extension() string { return record.Format(o.format).Extension() }

// Names returns the name of each trace.
func (p *Plan[F]) Names() []string { return p.gather(nil, 0).Names() }

// gather returns the geometry of a shot, without traces.
func (p *Plan[F]) gather(sources []mesh.Point[float64], interval float64) record.Gather[F] {
	g := record.Gather[F]{Interval: interval, Stations: p.Stations, Vector: p.physics.vector()}
	if len(sources) == 1 {
		g.Source = new(cli.Narrow[F](sources[0]))
	}
	return g
}

// checkOutput refuses what the format cannot hold, as far as that is known without a model.
func (p *Plan[F]) checkOutput(sources []mesh.Point[float64]) error {
	o, format := p.options, record.Format(p.options.format)
	if len(p.Stations) == 0 {
		if o.interval > 0 || format != record.CSV {
			return errors.New("-interval and -format need a receiver; give -receiver, -receiver-line or -receivers")
		}
		return nil
	}
	// Without -interval, one that suits the format lets the names and the places be checked.
	interval, end := o.interval, o.end
	if interval == 0 {
		interval, end = 0.001, 0.001
	}
	// Of all shots, the one farthest from the origin is the hardest for the headers of SEG-Y.
	if len(sources) > 1 {
		reach := func(p mesh.Point[float64]) float64 { return max(p.X, -p.X, p.Y, -p.Y) }
		sources = []mesh.Point[float64]{slices.MaxFunc(sources, func(a, b mesh.Point[float64]) int { return cmp.Compare(reach(a), reach(b)) })}
	}
	if err := p.gather(sources, interval).Check(format, end); err != nil {
		return fmt.Errorf("the traces cannot be written: %w", err)
	}
	return nil
}

// ChooseInterval settles the interval of the files, and refuses one that their format cannot hold.
// It comes before the first call of [Model.Record].
func (m *Model[F]) ChooseInterval() error {
	o, format := m.options, record.Format(m.options.format)
	if m.interval = o.interval; m.interval > 0 || format == record.CSV || format == record.NPZ {
		return nil
	}
	step := min(m.Info().Step, o.end)
	if o.steps > 0 {
		step = o.end / float64(o.steps)
	}
	m.interval = format.Interval(step)
	if err := m.gather(nil, m.interval).Check(format, o.end); err != nil {
		return fmt.Errorf("the traces cannot be written at the time step, which -interval can replace: %w", err)
	}
	return nil
}

// Record returns the traces of a shot at the interval of the files. It warns if that is too long
// for them.
func (m *Model[F]) Record(ctx context.Context, shot Shot[F], r *Result[F]) (g record.Gather[F], warnings []string, err error) {
	g = m.gather(shot.Sources, r.Times[1])
	g.Traces, g.Shot = r.Traces, shot.Number
	if m.interval == 0 {
		return g, nil, nil
	}
	g, lost, err := g.Resample(ctx, m.interval)
	if err == nil && lost > cmp.Or(m.Setup.Tolerance, defaultTolerance) {
		// A Ricker pulse loses 10⁻⁵ at eight samples in a period.
		warnings = append(warnings, fmt.Sprintf("the interval %g is too long for the waves, and a trace lost %.2g of its norm; give an -interval of %.2g or less",
			m.interval, lost, min(m.interval/2, 1/(8*m.signals.frequency))))
	}
	return g, warnings, err
}

// Write saves the gather that [Model.Record] made of a result, whole or not at all.
func (m *Model[F]) Write(ctx context.Context, path string, g record.Gather[F], r *Result[F]) error {
	format := record.Format(m.options.format)
	named := slices.ContainsFunc(m.Stations, func(s record.Station[F]) bool { return s.Name != "" })
	if format == record.CSV && m.interval == 0 && !named {
		return writeSteps(ctx, path, g.Names(), r)
	}
	return g.WriteFile(ctx, path, format)
}

// writeSteps writes a row of CSV for each step. Unlike package record, it keeps all digits of the
// times, and needs no receiver. The names must need no quoting.
func writeSteps[F mesh.Float](ctx context.Context, path string, names []string, r *Result[F]) error {
	bits := reflect.TypeFor[F]().Bits()
	return atomicfile.Write(path, func(w io.Writer) error {
		if _, err := fmt.Fprintln(w, strings.Join(append([]string{"t"}, names...), ",")); err != nil {
			return err
		}
		var row []byte
		for step, t := range r.Times {
			if err := ctx.Err(); err != nil {
				return err
			}
			row = strconv.AppendFloat(row[:0], t, 'g', -1, 64)
			for _, trace := range r.Traces {
				row = strconv.AppendFloat(append(row, ','), float64(trace[step]), 'g', -1, bits)
			}
			row = append(row, '\n')
			if _, err := w.Write(row); err != nil {
				return err
			}
		}
		return nil
	})
}
