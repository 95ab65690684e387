package main

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"text/tabwriter"
)

func frequency(m mode) float64 { return math.Sqrt(m.eigenvalue) / (2 * math.Pi) }

func printTable(stdout io.Writer, modes []mode) error {
	w := tabwriter.NewWriter(stdout, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintln(w, "mode\teigenvalue ω²\tfrequency ω/2π\t")
	for k, m := range modes {
		fmt.Fprintf(w, "%d\t%#.10g\t%#.10g\t\n", k+1, m.eigenvalue, frequency(m))
	}
	return w.Flush()
}

func printJSON(stdout io.Writer, modes []mode) error {
	var spectrum struct {
		Eigenvalues []float64 `json:"eigenvalues"`
		Frequencies []float64 `json:"frequencies"`
	}
	for _, m := range modes {
		spectrum.Eigenvalues = append(spectrum.Eigenvalues, m.eigenvalue)
		spectrum.Frequencies = append(spectrum.Frequencies, frequency(m))
	}
	encoder := json.NewEncoder(stdout)
	encoder.SetIndent("", "  ")
	return encoder.Encode(spectrum)
}
