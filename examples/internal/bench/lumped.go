package main

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"strconv"

	"github.com/swell/swell/internal/simd"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave"
)

// lumpedSteps returns the unknowns of degree 4 on a square of cells whose triangles are cut into
// parts² each, and the time of a step in which waves are everywhere.
func lumpedSteps[F mesh.Float](ctx context.Context, cells, parts, steps int) (figures, error) {
	m, err := mesh.Rectangle(mesh.Point[F]{}, mesh.Point[F]{X: F(cells), Y: F(cells)}, cells, cells)
	if err != nil {
		return nil, err
	}
	model, err := wave.NewModel(ctx, m, wave.Setup[F]{Space: wave.Lumped, Size: 1.42 / float64(parts)})
	if err != nil {
		return nil, err
	}
	ripples := func(p mesh.Point[F]) F { return F(math.Sin(float64(p.X + 2*p.Y))) }
	result, err := model.Run(ctx, wave.Problem[F]{End: float64(steps) * model.Info().Step, Steps: steps, Initial: ripples})
	if err != nil {
		return nil, err
	}
	return figures{unknownCount: float64(model.Info().Unknowns), stepTime: result.Timing.Steps.Seconds() / float64(steps-1)}, nil
}

func (v variant) lumpedSteps(ctx context.Context, cells, parts, steps int) (figures, error) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(v.cores))
	defer simd.Limit(v.kernels)()
	if v.numbers == "float32" {
		return lumpedSteps[float32](ctx, cells, parts, steps)
	}
	return lumpedSteps[float64](ctx, cells, parts, steps)
}

// lumpedBytes is what a step must move for each unknown in float32. The first product reads y and the
// weight and writes z, and the second reads z and the weight and updates y and v. A write reads too.
const lumpedBytes = 10 * 4

// tileBytes is what it moves besides, on tiles of 64 triangles with 704 unknowns. Each product reads a
// matrix of 153 entries. It also writes the products on the 93 nodes of the sides, and reads them again
// with their values, which two tiles share.
const tileBytes = 2 * 4 * (153 + 3.5*93) / 704.0

func (b *bench) elements(ctx context.Context) error {
	usual := variant{runtime.GOMAXPROCS(0), simd.Level(), "float32"}
	variants := []variant{usual, {usual.cores, usual.kernels, "float64"}, {1, usual.kernels, "float32"}}
	for _, level := range simd.Levels()[:len(simd.Levels())-1] {
		variants = append(variants, variant{usual.cores, level, "float32"})
	}
	b.say("Steps of degree 4 with waves everywhere, on triangles cut into 25. A step has two products.")
	b.table("Cores", "Kernels", "Precision", "Unknowns", "Unknowns times products a second", "Time over the first")
	rate := func(x float64) string { return number(x/1e9, " G") }
	var measured []figures
	for _, v := range variants {
		f, err := b.best(func() (figures, error) { return v.lumpedSteps(ctx, b.sized(30, 4), 5, 100) })
		if err != nil {
			return err
		}
		measured = append(measured, f)
		b.row(strconv.Itoa(v.cores), v.kernels, v.numbers, whole(f[unknownCount]), rate(2*f[unknownCount]/f[stepTime]), times(f[stepTime]/measured[0][stepTime]))
	}
	large, err := usual.lumpedSteps(ctx, b.sized(120, 8), 8, 100)
	if err != nil {
		return err
	}
	runtime.GC()
	bandwidth := b.readRate(b.sized(2e9, 2e7))
	b.table("Measure", "swell", "Must", "Goal", "Result")
	b.judge("Unknowns times products a second", rate, 2*measured[0][unknownCount]/measured[0][stepTime], target{1.3e9, 3e9})
	b.judge("float64's time over float32's", times, measured[1][stepTime]/measured[0][stepTime], target{2.2, 1.8})
	b.judge(fmt.Sprintf("The rate at %.0f unknowns", large[unknownCount]), rate, 2*large[unknownCount]/large[stepTime], target{})
	share := large[unknownCount] / large[stepTime] / bandwidth
	b.judge(fmt.Sprintf("Its %.0f bytes an unknown, as a share of %s", lumpedBytes+tileBytes, number(bandwidth/1e9, " GB/s")), percent,
		(lumpedBytes+tileBytes)*share, target{0.6, 0.85})
	b.judge(fmt.Sprintf("The %d of them that are the vectors'", lumpedBytes), percent, lumpedBytes*share, target{})
	return nil
}
