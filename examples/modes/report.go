package main

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"text/tabwriter"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/wave"
)

// flat bounds the relative change across the domain of a mode that is constant but
// for rounding.
const flat = 1e-6

// roundZeros gives the constant modes, one for each region without a Dirichlet side,
// their exact eigenvalue. The square root would turn its rounding error into a
// plausible frequency. The test is on shapes, which have no unit.
func roundZeros(ctx context.Context, modes []wave.Mode[float64]) error {
	lo, hi := modes[0].Shape.Space.Mesh().Bounds()
	for k := range modes {
		norms, err := modes[k].Shape.Error(ctx, nil, assembly.Region{})
		if err != nil || norms.H1Semi*lo.Distance(hi) > flat*norms.L2 {
			return err
		}
		modes[k].Eigenvalue = 0
	}
	return nil
}

func frequency(m wave.Mode[float64]) float64 { return math.Sqrt(m.Eigenvalue) / (2 * math.Pi) }

func printTable(stdout io.Writer, modes []wave.Mode[float64]) error {
	w := tabwriter.NewWriter(stdout, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintln(w, "mode\teigenvalue ω²\tfrequency ω/2π\t")
	for k, m := range modes {
		fmt.Fprintf(w, "%d\t%#.10g\t%#.10g\t\n", k+1, m.Eigenvalue, frequency(m))
	}
	return w.Flush()
}

func printJSON(stdout io.Writer, modes []wave.Mode[float64]) error {
	var spectrum struct {
		Eigenvalues []float64 `json:"eigenvalues"`
		Frequencies []float64 `json:"frequencies"`
	}
	for _, m := range modes {
		spectrum.Eigenvalues = append(spectrum.Eigenvalues, m.Eigenvalue)
		spectrum.Frequencies = append(spectrum.Frequencies, frequency(m))
	}
	encoder := json.NewEncoder(stdout)
	encoder.SetIndent("", "  ")
	return encoder.Encode(spectrum)
}
