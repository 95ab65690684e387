package vtk_test

import (
	"fmt"
	"log"
	"math"
	"os"
	"path/filepath"

	"github.com/swell/swell/mesh"
	"github.com/swell/swell/mesh/vtk"
)

func ExampleSeries() {
	dir, err := os.MkdirTemp("", "frames")
	if err != nil {
		log.Panic(err)
	}
	defer os.RemoveAll(dir)

	m := mesh.LShape[float64]()
	series, err := vtk.NewSeries(filepath.Join(dir, "field.pvd"), m)
	if err != nil {
		log.Panic(err)
	}
	u := make([]float64, len(m.Vertices()))
	for _, t := range []float64{0, 0.5} {
		for i, p := range m.Vertices() {
			u[i] = math.Sin(p.X - t)
		}
		if err := series.Add(t, vtk.Field[float64]{Name: "pressure", Values: u}); err != nil {
			log.Panic(err)
		}
	}

	files, _ := os.ReadDir(dir)
	for _, f := range files {
		fmt.Println(f.Name())
	}
	// Output:
	// field.pvd
	// field_000000.vtu
	// field_000001.vtu
}
