package harmonic_test

import (
	"context"
	"fmt"
	"log"
	"math/cmplx"

	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave"
	"github.com/swell/swell/wave/harmonic"
)

// A source in free space is heard far outside the mesh, where the field is ρ (i/4) H₀(kr).
func Example() {
	ctx := context.Background()
	air, err := mesh.Rectangle(mesh.Point[float64]{X: -1, Y: -1}, mesh.Point[float64]{X: 1, Y: 1}, 4, 4)
	if err != nil {
		log.Fatal(err)
	}
	model, err := harmonic.NewModel(ctx, air, wave.Setup[float64]{
		Physics:  wave.Sound,
		Speed:    wave.Property[float64]{wave.Elsewhere: wave.Constant(343.0)},
		Density:  wave.Property[float64]{wave.Elsewhere: wave.Constant(1.2)},
		Boundary: map[string]wave.BoundaryKind{wave.Elsewhere: wave.Open},
	})
	if err != nil {
		log.Fatal(err)
	}
	frequencies := []float64{100, 200}
	result, err := model.Solve(ctx, harmonic.Problem[float64]{
		Frequencies: frequencies,
		Loads:       []harmonic.Load[float64]{harmonic.PointLoad(mesh.Point[float64]{})},
		Receivers:   []mesh.Point[float64]{{X: 30, Y: 40}},
	})
	if err != nil {
		log.Fatal(err)
	}
	for k, response := range result.Responses[0] {
		fmt.Printf("%g Hz: %.4f\n", frequencies[k], cmplx.Abs(response.Receivers[0]))
	}
	// Output:
	// 100 Hz: 0.0250
	// 200 Hz: 0.0177
}
