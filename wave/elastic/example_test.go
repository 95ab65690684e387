package elastic_test

import (
	"context"
	"fmt"
	"slices"

	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave"
	"github.com/swell/swell/wave/elastic"
)

// A blow on the ground sends a Rayleigh wave along its surface, at 0.92 times the shear speed.
func Example() {
	ground, err := mesh.Rectangle(mesh.Point[float32]{Y: -150}, mesh.Point[float32]{X: 500}, 5, 2)
	if err != nil {
		panic(err)
	}
	model, err := elastic.NewModel(context.Background(), ground, elastic.Setup[float32]{
		Tolerance: 0.03, Frequency: 10, Duration: 0.7,
		Speed:      wave.Property[float32]{wave.Elsewhere: wave.Constant[float32](1732)},
		ShearSpeed: wave.Property[float32]{wave.Elsewhere: wave.Constant[float32](1000)},
		Density:    wave.Property[float32]{wave.Elsewhere: wave.Constant[float32](2000)},
		Boundary:   map[string]wave.BoundaryKind{"top": wave.Neumann, wave.Elsewhere: wave.Open},
	})
	if err != nil {
		panic(err)
	}
	result, err := model.Run(context.Background(), elastic.Problem[float32]{
		End:       0.7,
		Sources:   []elastic.Source[float32]{{At: mesh.Point[float32]{X: 50}, Signal: wave.Ricker(10), Force: [2]float64{0, -1e6}}},
		Receivers: []mesh.Point[float32]{{X: 250}, {X: 450}},
	})
	if err != nil {
		panic(err)
	}
	arrival := func(receiver int) float64 {
		vertical := result.Traces[receiver][1]
		return result.Times[slices.Index(vertical, slices.Max(vertical))]
	}
	fmt.Printf("%.1f km/s\n", 0.2/(arrival(1)-arrival(0)))
	// Output: 0.9 km/s
}
