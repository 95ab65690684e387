package main

import (
	"cmp"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"

	"github.com/swell/swell/wave"
)

// A wedgeCase is the rigid wedge of testdata/wedge with its exact traces.
type wedgeCase struct {
	Source         [2]float64
	Receivers      [][2]float64
	Frequency, End float64

	mesh  string
	exact []wave.Signal
}

func (b *bench) readWedge() (*wedgeCase, error) {
	stem := filepath.Join(b.root, "testdata", "wedge", "rigid")
	w := &wedgeCase{mesh: stem + ".msh"}
	data, err := os.ReadFile(stem + ".json")
	if err != nil {
		return nil, err
	}
	if err := json.Unmarshal(data, w); err != nil {
		return nil, err
	}
	at, traces, err := w.readTraces(stem + ".csv")
	if err != nil {
		return nil, err
	}
	w.exact = make([]wave.Signal, len(traces))
	for k, trace := range traces {
		if w.exact[k], err = wave.Sampled(at[1], trace); err != nil {
			return nil, err
		}
	}
	return w, nil
}

// readTraces reads a header and then rows of the time and each receiver's value,
// up to the end.
func (w *wedgeCase) readTraces(path string) (at []float64, traces [][]float64, err error) {
	columns, err := readColumns(path)
	if err != nil {
		return nil, nil, err
	}
	if len(columns) != 1+len(w.Receivers) {
		return nil, nil, fmt.Errorf("%s has %d columns for %d receivers", path, len(columns), len(w.Receivers))
	}
	if at = columns[0]; len(at) < 2 || math.Abs(at[len(at)-1]/w.End-1) > 1e-6 {
		return nil, nil, fmt.Errorf("%s does not end at time %g", path, w.End)
	}
	return at, columns[1:], nil
}

// verify returns the relative ℓ² error of the worse receiver, which must be within
// the bound.
func (w *wedgeCase) verify(at []float64, traces [][]float64, bound float64) (worst float64, err error) {
	for k, exact := range w.exact {
		var miss, size float64
		for i, t := range at {
			u := exact(min(t, w.End))
			miss, size = miss+(traces[k][i]-u)*(traces[k][i]-u), size+u*u
		}
		worst = max(worst, math.Sqrt(miss/size))
	}
	if math.IsNaN(worst) || worst > bound {
		return worst, fmt.Errorf("the traces are off by %s, and the bound is %s", percent(worst), percent(bound))
	}
	return worst, nil
}

// readColumns reads a table of numbers under a header.
func readColumns(path string) (columns [][]float64, err error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil || len(rows) == 0 {
		return nil, cmp.Or(err, fmt.Errorf("%s is empty", path))
	}
	columns = make([][]float64, len(rows[0]))
	for _, row := range rows[1:] {
		for k, cell := range row {
			x, err := strconv.ParseFloat(cell, 64)
			if err != nil {
				return nil, err
			}
			columns[k] = append(columns[k], x)
		}
	}
	return columns, nil
}
