package main

import (
	"context"
	"runtime"
	"strconv"

	"github.com/swell/swell/internal/simd"
	"github.com/swell/swell/mesh"
)

// A variant is one way to run the main case.
type variant struct {
	cores            int
	kernels, numbers string
}

func (b *bench) gains(ctx context.Context) error {
	e, usual := b.mainCase(), variant{runtime.GOMAXPROCS(0), simd.Level(), "float64"}
	variants := []variant{usual, {1, usual.kernels, "float64"}}
	for _, level := range simd.Levels() {
		if level != usual.kernels {
			variants = append(variants, variant{usual.cores, level, "float64"})
		}
	}
	variants = append(variants, variant{usual.cores, usual.kernels, "float32"})

	b.say("%v, %d samples. Each row differs from the first in one way, and speeds are relative to the first.", e, e.samples)
	b.table("Cores", "Kernels", "Precision", "Fine vertices", "Correctors and assembly", "Speed", "Stepping", "Speed")
	var first figures
	for _, v := range variants {
		f, err := b.best(func() (figures, error) { return v.run(ctx, e) })
		if err != nil {
			return err
		}
		if first == nil {
			first = f
		}
		b.row(strconv.Itoa(v.cores), v.kernels, v.numbers, whole(f[vertexCount]),
			seconds(f[offlineTime]), times(first[offlineTime]/f[offlineTime]), seconds(f[stepTime]), times(first[stepTime]/f[stepTime]))
	}
	return nil
}

func (v variant) run(ctx context.Context, e experiment) (figures, error) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(v.cores))
	defer simd.Limit(v.kernels)()
	if v.numbers == "float32" {
		return phases[float32](ctx, e)
	}
	return phases[float64](ctx, e)
}

func phases[F mesh.Float](ctx context.Context, e experiment) (figures, error) {
	model, err := thesisModel[F](ctx, e)
	if err != nil {
		return nil, err
	}
	result, err := model.Run(ctx, thesisProblem[F](e))
	if err != nil {
		return nil, err
	}
	info := model.Info()
	return figures{
		vertexCount: float64(len(info.Mesh.Fine().Vertices())),
		offlineTime: (info.Timing.Basis + info.Timing.Assembly).Seconds(),
		stepTime:    result.Timing.Steps.Seconds(),
	}, nil
}
