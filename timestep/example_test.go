package timestep_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/timestep"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// A square drum swings through one period of its lowest mode.
func Example() {
	ctx := context.Background()
	square := must(mesh.Rectangle(mesh.Point[float64]{}, mesh.Point[float64]{X: 1, Y: 1}, 32, 32))
	space := must(assembly.NewLagrange(square, 1))
	scheme := must(timestep.Blended[float64]{}.Prepare(ctx, timestep.System[float64]{
		Mass:      must(assembly.Mass(ctx, space, nil)),
		Stiffness: must(assembly.Stiffness(ctx, space, nil)),
		Fixed:     space.EdgeNodes(square.BoundaryEdges()),
	}))
	mode := func(p mesh.Point[float64]) float64 { return math.Sin(math.Pi*p.X) * math.Sin(math.Pi*p.Y) }
	problem := timestep.Problem[float64]{Step: math.Sqrt2 / 120, Steps: 120, Initial: must(assembly.Interpolate(space, mode))}

	centre, height := []int32{int32(space.Dim() / 2)}, make([]float64, 1)
	err := scheme.Run(ctx, problem, func(step int, state timestep.State[float64]) error {
		if step%40 == 0 {
			state.Values(height, centre)
			fmt.Printf("step %3d: height %5.2f, energy %.2f\n", step, height[0], state.Energy())
		}
		return nil
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// step   0: height  1.00, energy 2.46
	// step  40: height -0.50, energy 2.46
	// step  80: height -0.50, energy 2.46
	// step 120: height  1.00, energy 2.46
}

// halved is an integrator that takes two steps of another for each of its own.
type halved struct{ inner timestep.Integrator[float64] }

type halvedScheme struct{ inner timestep.Scheme[float64] }

func (h halved) Prepare(ctx context.Context, s timestep.System[float64]) (timestep.Scheme[float64], error) {
	scheme, err := h.inner.Prepare(ctx, s)
	return halvedScheme{scheme}, err
}

func (h halvedScheme) StableStep() float64 { return 2 * h.inner.StableStep() }

func (h halvedScheme) Run(ctx context.Context, p timestep.Problem[float64], observe timestep.Observer[float64]) error {
	p.Step, p.Steps = p.Step/2, 2*p.Steps
	return h.inner.Run(ctx, p, func(step int, state timestep.State[float64]) error {
		if observe == nil || step%2 == 1 {
			return nil
		}
		return observe(step/2, state)
	})
}

// An integrator from another package serves wherever the built-in ones do. Here
// each solves ẍ + x = 0 up to time 1.
func ExampleIntegrator() {
	ctx := context.Background()
	one := &assembly.Matrix[float64]{Rows: 1, Cols: 1, RowStart: []int{0, 1}, Col: []int32{0}, Val: []float64{1}}
	for _, integrator := range []timestep.Integrator[float64]{timestep.Lumped[float64]{}, halved{timestep.Lumped[float64]{}}} {
		scheme, x := must(integrator.Prepare(ctx, timestep.System[float64]{Mass: one, Stiffness: one})), make([]float64, 1)
		err := scheme.Run(ctx, timestep.Problem[float64]{Step: 0.1, Steps: 10, Initial: []float64{1}}, func(_ int, state timestep.State[float64]) error {
			state.Values(x, nil)
			return nil
		})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("error %.1e\n", math.Cos(1)-x[0])
	}
	// Output:
	// error 3.5e-04
	// error 8.8e-05
}
