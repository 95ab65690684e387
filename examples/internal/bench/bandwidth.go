package main

import (
	"context"
	"math"
	"time"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/linalg/blocked"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/simd"
	"github.com/swell/swell/timestep"
)

// vectorBytes is what a lumped step moves for each unknown besides the matrix: it
// reads x, v, the residual and the weight, and writes v, the residual and the next x.
const vectorBytes = 7 * 8

func (b *bench) bandwidth(ctx context.Context) error {
	e, size := b.mainCase(), b.sized(2e9, 2e7)
	system, copies, err := largeSystem(ctx, e, size)
	if err != nil {
		return err
	}
	a := (*csr.Matrix[float64])(system.Stiffness)
	packed, err := blocked.New(ctx, a, blocked.NewLayout(a))
	if err != nil {
		return err
	}
	moved, plain := float64(packed.Bytes()+vectorBytes*packed.Len()), float64(csrBytes(system.Stiffness)+vectorBytes*a.Rows)
	step, err := b.lumpedStep(ctx, system)
	if err != nil {
		return err
	}
	peak := b.readRate(size)

	rate := func(x float64) string { return number(x/1e9, " GB/s") }
	b.say("Lumped steps on %d copies of the corrected stiffness matrix of %v, side by side: %d unknowns. "+
		"Bandwidth is that of a read-only SIMD sweep over %s on all cores.", copies, e, a.Rows, megabytes(float64(size)))
	b.table("Measure", "swell", "Must", "Goal", "Result")
	b.judge("Memory bandwidth", rate, peak, target{})
	b.judge("Time of a step", seconds, step, target{})
	b.judge("Moved in a step, matrix and vectors", megabytes, moved, target{})
	b.judge("Rate of stepping", rate, moved/step, target{})
	b.judge("Share of the bandwidth", percent, moved/step/peak, target{0.60, 0.85})
	b.judge("What plain CSR would move", megabytes, plain, target{})
	b.judge("Share that plain CSR would need to keep up", percent, plain/step/peak, target{})
	return nil
}

// csrBytes counts float64 values with 32-bit columns and row starts.
func csrBytes(a *assembly.Matrix[float64]) int { return 12*len(a.Val) + 4*a.Rows }

// largeSystem repeats the matrices of e until the stiffness has size bytes as CSR.
func largeSystem(ctx context.Context, e experiment, size int) (s timestep.System[float64], copies int, err error) {
	model, err := thesisModel[float64](ctx, e)
	if err != nil {
		return s, 0, err
	}
	stiffness, err := assembly.Stiffness(ctx, model.Space(), nil)
	if err != nil {
		return s, 0, err
	}
	mass, err := assembly.Mass(ctx, model.Space().Coarse(), nil)
	if err != nil {
		return s, 0, err
	}
	copies = size/csrBytes(stiffness) + 1
	return timestep.System[float64]{Mass: blockDiagonal(mass, copies), Stiffness: blockDiagonal(stiffness, copies)}, copies, nil
}

func blockDiagonal(a *assembly.Matrix[float64], copies int) *assembly.Matrix[float64] {
	all := &csr.Matrix[float64]{Col: make([]int32, 0, copies*len(a.Col)), Val: make([]float64, 0, copies*len(a.Val))}
	all.Reset(copies * a.Cols)
	for c := range copies {
		for i := range a.Rows {
			for k := a.RowStart[i]; k < a.RowStart[i+1]; k++ {
				all.Append(a.Col[k]+int32(c*a.Cols), a.Val[k])
			}
			all.EndRow()
		}
	}
	return (*assembly.Matrix[float64])(all)
}

// lumpedStep returns the mean time of a step after the first few.
func (b *bench) lumpedStep(ctx context.Context, s timestep.System[float64]) (float64, error) {
	const warmUp, steps = 4, 64
	scheme, err := timestep.Lumped[float64]{}.Prepare(ctx, s)
	if err != nil {
		return 0, err
	}
	p := timestep.Problem[float64]{Step: scheme.StableStep() / 2, Steps: warmUp + steps, Initial: make([]float64, s.Mass.Rows)}
	for i := range p.Initial {
		p.Initial[i] = math.Sin(float64(i))
	}
	f, err := b.best(func() (figures, error) {
		var start time.Time
		err := scheme.Run(ctx, p, func(step int, _ timestep.State[float64]) error {
			if step == warmUp {
				start = time.Now()
			}
			return nil
		})
		return figures{stepTime: since(start) / steps}, err
	})
	return f[stepTime], err
}

// readRate returns the bytes a second at which all cores read size bytes, in two
// streams each or in four, whichever is faster.
func (b *bench) readRate(size int) (rate float64) {
	const grain, strip = 1 << 19, 1 << 10
	data := num.Filled((size/8/grain+1)*grain, 1.0)
	for _, sweep := range []func(lo, hi int){
		func(lo, hi int) { simd.Dot(data[lo:lo+grain/2], data[lo+grain/2:hi]) },
		func(lo, hi int) {
			for at := lo; at < lo+grain/4; at += strip {
				simd.Dot4(data[at:hi], grain/4, data[:strip])
			}
		},
	} {
		for range 2 * b.repeat {
			start := time.Now()
			parallel.Do(len(data), grain, sweep)
			rate = max(rate, float64(8*len(data))/since(start))
		}
	}
	return rate
}
