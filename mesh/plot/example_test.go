package plot_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"os"
	"path/filepath"

	"github.com/swell/swell/mesh"
	"github.com/swell/swell/mesh/plot"
)

func Example() {
	dir, err := os.MkdirTemp("", "pictures")
	if err != nil {
		log.Panic(err)
	}
	defer os.RemoveAll(dir)

	m := mesh.LShape[float64]()
	view := plot.View[float64]{
		Title:   "Standing wave",
		Markers: []plot.Marker[float64]{{At: mesh.Point[float64]{X: -0.2, Y: 0.2}, Shape: plot.Triangle, Label: "r1"}},
		Size:    300,
	}
	animation, err := plot.NewAnimation(m, view)
	if err != nil {
		log.Panic(err)
	}
	defer animation.Close()

	u := make([]float64, len(m.Vertices()))
	for t := 0.0; t < 1; t += 0.25 {
		for i, p := range m.Vertices() {
			u[i] = math.Sin(math.Pi*p.X) * math.Sin(2*math.Pi*t)
		}
		if err := animation.Add(fmt.Sprintf("t = %.2f", t), u); err != nil {
			log.Panic(err)
		}
	}
	if err := animation.Save(context.Background(), filepath.Join(dir, "wave.gif"), 0); err != nil {
		log.Panic(err)
	}
	if err := plot.Field(filepath.Join(dir, "last.png"), m, u, view); err != nil {
		log.Panic(err)
	}

	files, _ := os.ReadDir(dir)
	fmt.Println(files)
	// Output: [- last.png - wave.gif]
}

func ExampleLines() {
	dir, err := os.MkdirTemp("", "pictures")
	if err != nil {
		log.Panic(err)
	}
	defer os.RemoveAll(dir)

	sizes := []float64{1. / 8, 1. / 16, 1. / 32}
	err = plot.Lines(filepath.Join(dir, "convergence.svg"), plot.Chart{
		XLabel: "H", YLabel: "H¹ error", LogLog: true,
		Curves: []plot.Curve{
			{Name: "coarse", X: sizes, Y: []float64{2.7e-2, 1.7e-2, 1.1e-2}, Slope: 2. / 3},
			{Name: "corrected", X: sizes, Y: []float64{1.0e-2, 5.3e-3, 2.6e-3}, Slope: 1},
		},
	})
	fmt.Println(err)
	// Output: <nil>
}
