package main

import (
	"context"
	"io"
	"reflect"
	"strconv"

	"github.com/swell/swell/internal/files/atomicfile"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/mesh/plot"
	"github.com/swell/swell/wave"
)

func receiverName(k int) string { return "r" + strconv.Itoa(k+1) }

// writeTraces writes a row for each step, in the fewest digits that read back exactly.
func writeTraces[F mesh.Float](ctx context.Context, path string, r *wave.Result[F]) error {
	bits := reflect.TypeFor[F]().Bits()
	return atomicfile.Write(path, func(w io.Writer) error {
		row := []byte("t")
		for k := range r.Traces {
			row = append(row, ","+receiverName(k)...)
		}
		if _, err := w.Write(append(row, '\n')); err != nil {
			return err
		}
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

func drawTraces[F mesh.Float](path string, r *wave.Result[F]) error {
	chart := plot.Chart{XLabel: "t", YLabel: "u", Size: pictureSize}
	for k, trace := range r.Traces {
		values := make([]float64, len(trace))
		for step, u := range trace {
			values[step] = float64(u)
		}
		chart.Curves = append(chart.Curves, plot.Curve{Name: receiverName(k), X: r.Times, Y: values})
	}
	return plot.Lines(path, chart)
}
