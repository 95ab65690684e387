package wave_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"slices"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/mesh/gmsh"
	"github.com/swell/swell/wave"
)

// A pulse of sound in a room with an open door is heard around the corner.
func Example() {
	ctx := context.Background()
	room, err := gmsh.ReadFile[float64]("../testdata/room.msh")
	if err != nil {
		log.Fatal(err)
	}
	model, err := wave.NewModel(ctx, room, wave.Setup[float64]{
		Physics:   wave.Sound,
		Tolerance: 0.01, // of each trace
		Frequency: 200,  // Hz
		Duration:  0.05, // s
		Speed:     wave.Property[float64]{"air": wave.Constant(343.0)},
		Boundary:  map[string]wave.BoundaryKind{"door": wave.Open},
	})
	if err != nil {
		log.Fatal(err)
	}
	result, err := model.Run(ctx, wave.Problem[float64]{
		End:       0.05,
		Sources:   []wave.Source[float64]{{At: mesh.Point[float64]{X: 2.5, Y: 4}, Signal: wave.Ricker(200)}},
		Receivers: []mesh.Point[float64]{{X: 5, Y: 1.5}},
	})
	if err != nil {
		log.Fatal(err)
	}
	trace := result.Traces[0]
	fmt.Printf("loudest after %.0f ms\n", 1000*result.Times[slices.Index(trace, slices.Max(trace))])
	// Output: loudest after 39 ms
}

// A string of unit length is shaken at one end and absorbs at the other. An observer
// sees the wave pass its middle.
func ExampleProblem_observe() {
	ctx := context.Background()
	strip, err := mesh.Rectangle(mesh.Point[float64]{}, mesh.Point[float64]{X: 1, Y: 0.01}, 100, 1)
	if err != nil {
		log.Fatal(err)
	}
	model, err := wave.NewModel(ctx, strip, wave.Setup[float64]{
		Boundary: map[string]wave.BoundaryKind{"left": wave.Dirichlet, "right": wave.Absorbing},
	})
	if err != nil {
		log.Fatal(err)
	}
	_, err = model.Run(ctx, wave.Problem[float64]{
		End: 3, Steps: 600,
		Boundary: map[string]wave.Data[float64]{"left": wave.Separable(wave.Constant(1.0), wave.Ricker(1))},
		Observe: func(f *wave.Frame[float64]) error {
			if f.Step%100 != 0 || f.Time < 1.5 || f.Time > 2.5 {
				return nil
			}
			u, err := f.Function().At(ctx, []mesh.Point[float64]{{X: 0.5}})
			if err == nil {
				fmt.Printf("u(½, %.1f) = %5.2f\n", f.Time, u[0].U)
			}
			return err
		},
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// u(½, 1.5) = -0.33
	// u(½, 2.0) =  1.00
	// u(½, 2.5) = -0.33
}

// The error against a known solution falls fourfold when the size is halved.
func ExampleExact() {
	ctx := context.Background()
	shape := func(p mesh.Point[float64]) assembly.Value[float64] {
		sin, cos := math.Sincos(2 * math.Pi * p.X)
		return assembly.Value[float64]{U: cos, Dx: -2 * math.Pi * sin}
	}
	problem := wave.Problem[float64]{
		End:     1,
		Initial: func(p mesh.Point[float64]) float64 { return shape(p).U },
		Exact: &wave.Exact[float64]{Terms: []wave.ExactTerm[float64]{
			{Shape: shape, Signal: func(t float64) float64 { return math.Cos(2 * math.Pi * t) }},
		}},
	}
	for _, size := range []float64{0.1, 0.05} {
		model, err := wave.NewModel(ctx, mesh.LShape[float64](), wave.Setup[float64]{Size: size})
		if err != nil {
			log.Fatal(err)
		}
		result, err := model.Run(ctx, problem)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("size %.2f: L² error %.3f\n", size, result.Error.L2)
	}
	// Output:
	// size 0.10: L² error 0.007
	// size 0.05: L² error 0.002
}

// The lowest eigenvalues of the L-shaped membrane.
func ExampleModes() {
	membrane, err := gmsh.ReadFile[float64]("../testdata/lshape.msh")
	if err != nil {
		log.Fatal(err)
	}
	spectrum, err := wave.Modes(context.Background(), membrane,
		wave.Setup[float64]{Degree: 3, Boundary: map[string]wave.BoundaryKind{wave.Elsewhere: wave.Dirichlet}},
		wave.Eigenproblem[float64]{Count: 3})
	if err != nil {
		log.Fatal(err)
	}
	for _, mode := range spectrum.Modes {
		fmt.Printf("%.3f\n", mode.Eigenvalue)
	}
	// Output:
	// 9.640
	// 15.197
	// 19.739
}

// Check finds a fault before any model is built.
func ExampleCheck() {
	setup := wave.Setup[float64]{Boundary: map[string]wave.BoundaryKind{"door": wave.Absorbing}}
	fmt.Println(wave.Check(mesh.LShape[float64](), setup, wave.Problem[float64]{End: 1}))
	// Output: boundary: unknown group "door"; the groups of edges are "corner" (tag 1), "outer" (tag 2)
}
