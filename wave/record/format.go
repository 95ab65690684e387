package record

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"math"

	"github.com/swell/swell/internal/files/atomicfile"
	"github.com/swell/swell/internal/files/segy"
	"github.com/swell/swell/wave/internal/fault"
	"github.com/swell/swell/wave/record/internal/wav"
)

// A Format is a kind of file for traces. Its value is the name that a user types.
type Format string

// The formats.
const (
	CSV  Format = "csv"  // a column of times, and one for each trace
	NPZ  Format = "npz"  // NumPy's archive, with the geometry
	SEGY Format = "segy" // SEG-Y revision 1, with the geometry
	WAV  Format = "wav"  // a channel for each trace, all scaled alike to a peak below 1
)

// Extension returns the usual ending of a file's name, with its dot.
func (f Format) Extension() string {
	if f == SEGY {
		return ".sgy"
	}
	return "." + string(f)
}

// Interval returns the longest interval up to a run's time step that the format can hold, for a
// user who has chosen none. SEG-Y counts whole microseconds, and WAV whole samples per second.
// If there is no such interval it returns the step, which [Gather.Check] refuses.
func (f Format) Interval(step float64) float64 {
	switch {
	case f == SEGY && step >= 1e-6:
		return min(math.Floor(step*1e6*(1+wholeSlack)), segy.WriteLimit) / 1e6
	case f == WAV && step > 0:
		return 1 / math.Ceil(1/step*(1-wholeSlack))
	}
	return step
}

// wholeSlack is the relative distance within which a count passes for a whole number. It shifts
// the phase by less than 10⁻⁴ in a thousand periods.
const wholeSlack = 1e-8

func isWhole(x float64) bool { return x > 0.5 && math.Abs(x-math.Round(x)) <= wholeSlack*x }

// Check returns the error that [Gather.Resample] or [Gather.WriteFile] would give for the Interval,
// the geometry and the names of g, after a run of the duration. It does not look at Traces, so it
// can be called before the run.
func (g Gather[F]) Check(format Format, duration float64) error {
	if err := g.checkGeometry(); err != nil {
		return err
	}
	count, err := sampleCount(g.Interval, duration, len(g.Stations)*g.components())
	if err != nil {
		return err
	}
	return g.checkFormat(format, count)
}

func (g Gather[F]) checkFormat(format Format, samples int) (err error) {
	switch format {
	case CSV, NPZ:
	case SEGY:
		if microseconds := g.Interval * 1e6; isWhole(microseconds) {
			err = g.segyShot(samples).Check()
		} else {
			err = fmt.Errorf("SEG-Y holds an interval of whole microseconds, not %.12g; choose one such as %g, or another format",
				microseconds, SEGY.Interval(max(g.Interval, 1e-6)))
		}
	case WAV:
		if rate := 1 / g.Interval; isWhole(rate) {
			err = wav.Check(math.Round(rate), len(g.Stations)*g.components(), samples)
		} else {
			nearest := max(math.Round(rate), 1)
			err = fmt.Errorf("WAV holds a whole number of samples per second, not %.12g; choose an interval such as %.12g for %.0f, or another format", rate, 1/nearest, nearest)
		}
	default:
		err = fmt.Errorf("the format %q is unknown; choose csv, npz, segy or wav", format)
	}
	if err != nil {
		return fault.Invalid("%v", err)
	}
	return nil
}

// WriteFile writes the gather at its Interval. The file appears whole or not at all, and its
// bytes depend on the gather alone.
func (g Gather[F]) WriteFile(ctx context.Context, path string, format Format) error {
	if err := g.checkGeometry(); err != nil {
		return err
	}
	peak, err := g.checkTraces()
	if err != nil {
		return err
	}
	if err := g.checkFormat(format, len(g.Traces[0])); err != nil {
		return err
	}
	// Below this peak, single precision no longer has all its digits for the smaller samples.
	const leastPeak = 0x1p-110
	if format == SEGY && peak != 0 && (peak > math.MaxFloat32 || peak < leastPeak) {
		return fault.Invalid("the traces peak at %g, outside the range of SEG-Y's single precision; scale the source, or choose another format", peak)
	}
	return atomicfile.Write(path, func(file io.Writer) error {
		w := bufio.NewWriterSize(cancellable{ctx, file}, 1<<16)
		switch format {
		case CSV:
			err = g.writeCSV(w)
		case NPZ:
			err = g.writeNPZ(w)
		case SEGY:
			err = segy.Write(w, g.segyShot(len(g.Traces[0])), func(trace, k int) float32 { return float32(g.Traces[trace][k]) })
		case WAV:
			err = g.writeWAV(w, peak)
		}
		if err != nil {
			return err
		}
		return w.Flush()
	})
}

// A cancellable writer fails once its context is done.
type cancellable struct {
	ctx context.Context
	w   io.Writer
}

func (c cancellable) Write(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.w.Write(p)
}
