package record

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/swell/swell/internal/files/npz"
	"github.com/swell/swell/internal/files/segy"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/record/internal/wav"
)

func coordinates[F mesh.Float](p mesh.Point[F]) [2]float64 {
	return [2]float64{float64(p.X), float64(p.Y)}
}

func (g Gather[F]) writeNPZ(w io.Writer) error {
	archive, traces, samples := npz.NewWriter(w), len(g.Traces), len(g.Traces[0])
	npz.Write(archive, "t", []int{samples}, func(k int) float64 { return float64(k) * g.Interval })
	npz.Write(archive, "traces", []int{traces, samples}, func(i int) F { return g.Traces[i/samples][i%samples] })
	archive.WriteStrings("names", g.Names())
	npz.Write(archive, "receivers", []int{traces, 2}, func(i int) float64 { return coordinates(g.Stations[i/2/g.components()].At)[i%2] })
	if g.Source != nil {
		npz.Write(archive, "source", []int{2}, func(i int) float64 { return coordinates(*g.Source)[i] })
	}
	return archive.Close()
}

// writeWAV scales the traces, since players clip what exceeds 1 and round what is tiny to zero.
// The factor is a power of two, so that it can be undone exactly.
func (g Gather[F]) writeWAV(w io.Writer, peak float64) error {
	_, exponent := math.Frexp(peak)
	comment := fmt.Sprintf("scale=%g\nchannels=%s", math.Ldexp(1, exponent), strings.Join(g.Names(), "\t"))
	return wav.Write(w, math.Round(1/g.Interval), len(g.Traces), len(g.Traces[0]), comment, func(k, trace int) float32 {
		return float32(math.Ldexp(float64(g.Traces[trace][k]), -exponent))
	})
}

func (g Gather[F]) segyShot(samples int) segy.WriteShot {
	shot := segy.WriteShot{Number: cmp.Or(g.Shot, 1), Microseconds: math.Round(g.Interval * 1e6), Samples: samples, Vector: g.Vector}
	if g.Source != nil {
		shot.Source = new(coordinates(*g.Source))
	}
	for i, s := range g.Stations {
		shot.Receivers, shot.Names = append(shot.Receivers, coordinates(s.At)), append(shot.Names, g.stationName(i))
	}
	return shot
}
