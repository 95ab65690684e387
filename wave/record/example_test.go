package record_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave"
	"github.com/swell/swell/wave/record"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// A shot from files to a file.
func Example() {
	const tolerance, duration = 0.01, 0.3
	ctx := context.Background()
	stations := must(record.ReadStations[float64]("testdata/stations.csv"))
	wavelet := must(record.ReadWavelet("testdata/wavelet.csv"))
	source := mesh.Point[float64]{X: 50, Y: -20}

	// What the format cannot hold is refused before any long work.
	gather := record.Gather[float64]{Interval: 0.004, Stations: stations, Source: &source}
	if err := gather.Check(record.SEGY, duration); err != nil {
		log.Fatal(err)
	}

	ground := must(mesh.Rectangle(mesh.Point[float64]{Y: -100}, mesh.Point[float64]{X: 200}, 2, 1))
	model := must(wave.NewModel(ctx, ground, wave.Setup[float64]{
		Speed:     wave.Property[float64]{wave.Elsewhere: wave.Constant(1500.0)},
		Frequency: wavelet.Frequency(tolerance), Duration: duration, Tolerance: tolerance,
	}))
	problem := wave.Problem[float64]{End: duration, Sources: []wave.Source[float64]{{At: source, Signal: wavelet.Signal(tolerance)}}}
	for _, s := range stations {
		problem.Receivers = append(problem.Receivers, s.At)
	}
	result := must(model.Run(ctx, problem))

	gather.Interval, gather.Traces = result.Times[1], result.Traces
	gather, lost, err := gather.Resample(ctx, 0.004)
	if err != nil {
		log.Fatal(err)
	}
	folder := must(os.MkdirTemp("", "shots"))
	defer os.RemoveAll(folder)
	err = gather.WriteFile(ctx, filepath.Join(folder, "shot.sgy"), record.SEGY)

	fmt.Printf("%.0f Hz, %v with %d samples each\n", wavelet.Frequency(tolerance), gather.Names(), len(gather.Traces[0]))
	fmt.Println("warnings:", wavelet.Warnings(), result.Warnings, "interval too long:", lost > tolerance, "error:", err)
	// Output:
	// 25 Hz, [West East] with 76 samples each
	// warnings: [] [] interval too long: false error: <nil>
}
