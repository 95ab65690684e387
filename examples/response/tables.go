package main

import (
	"encoding/csv"
	"io"
	"path/filepath"
	"strconv"

	"github.com/swell/swell/internal/files/atomicfile"
	"github.com/swell/swell/wave/harmonic"
)

const responseName, patternName = "response.csv", "far_field.csv"

// writeTables writes a row for each frequency, and for the far field one for each direction too.
func (s *study[F]) writeTables(folder string, responses []harmonic.Response[F]) error {
	p, header := s.problem, []string{"f"}
	for _, name := range s.names {
		header = append(header, name+"_re", name+"_im")
	}
	err := writeTable(filepath.Join(folder, responseName), header, len(responses), func(k int) []float64 {
		row := []float64{p.Frequencies[k]}
		for _, u := range responses[k].Receivers {
			row = append(row, real(u), imag(u))
		}
		return row
	})
	n := len(p.Directions)
	if err != nil || n == 0 {
		return err
	}
	return writeTable(filepath.Join(folder, patternName), []string{"f", "degrees", "re", "im"}, len(responses)*n, func(k int) []float64 {
		u := responses[k/n].FarField[k%n]
		return []float64{p.Frequencies[k/n], 360 * float64(k%n) / float64(n), real(u), imag(u)}
	})
}

func writeTable(path string, header []string, rows int, row func(k int) []float64) error {
	return atomicfile.Write(path, func(file io.Writer) error {
		w := csv.NewWriter(file)
		err := w.Write(header)
		cells := make([]string, len(header))
		for k := 0; k < rows && err == nil; k++ {
			for i, v := range row(k) {
				cells[i] = strconv.FormatFloat(v, 'g', 12, 64)
			}
			err = w.Write(cells)
		}
		w.Flush()
		return w.Error()
	})
}
