package main

import (
	"bytes"
	"io"
	"math"
	"math/cmplx"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func readTable(t *testing.T, path string) (header string, rows [][]float64) {
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	lines := strings.Fields(string(text))
	for _, line := range lines[1:] {
		var row []float64
		for cell := range strings.SplitSeq(line, ",") {
			v, err := strconv.ParseFloat(cell, 64)
			require.NoError(t, err)
			row = append(row, v)
		}
		rows = append(rows, row)
	}
	return lines[0], rows
}

func TestSourceInFreeSpace(t *testing.T) {
	for precision, pictures := range map[string]string{"float64": "true", "float32": "false"} {
		out, args := t.TempDir(), "-box -1,-1,1,1 -speed 2 -boundary open -source 0.3,0 -receiver -0.5,0.6 -receiver 30,0 -sweep 1:1.5:3 -far-field 4"
		var stderr bytes.Buffer
		require.NoError(t, run(t.Context(), append(strings.Fields(args), "-precision", precision, "-pictures="+pictures, "-out", out), io.Discard, &stderr))
		assert.Empty(t, stderr.String())

		header, rows := readTable(t, filepath.Join(out, responseName))
		assert.Equal(t, "f,r1_re,r1_im,r2_re,r2_im", header)
		require.Len(t, rows, 3)
		for k, row := range rows {
			assert.InDelta(t, 1+0.25*float64(k), row[0], 1e-12)
			for i, r := range []float64{1, 29.7} {
				x := math.Pi * row[0] * r
				assert.Less(t, cmplx.Abs(complex(row[2*i+1], row[2*i+2])/complex(-math.Y0(x)/16, math.J0(x)/16)-1), 0.01)
			}
		}
		header, rows = readTable(t, filepath.Join(out, patternName))
		assert.Equal(t, "f,degrees,re,im", header)
		require.Len(t, rows, 12)
		for _, row := range rows {
			k := math.Pi * row[0]
			exact := cmplx.Rect(1/math.Sqrt(8*math.Pi*k)/4, math.Pi/4-0.3*k*math.Cos(row[1]*math.Pi/180))
			assert.Less(t, cmplx.Abs(complex(row[2], row[3])/exact-1), 0.01)
		}
		for _, name := range []string{levelPicture, phasePicture, fieldPicture, patternPicture} {
			_, err := os.Stat(filepath.Join(out, name))
			assert.Equal(t, pictures == "true", err == nil, name)
		}
	}
}

func TestMistakes(t *testing.T) {
	for args, says := range map[string]string{
		"-source 0.1,0.2":                                 "-frequency F is required",
		"-frequency 1":                                    "-source X,Y is required",
		"-source 0.1,0.2 -sweep 1:2":                      "F0:F1:N",
		"-source 0.1,0.2 -sweep 2:1:5":                    "below its last",
		"-source 0.1,0.2 -sweep 1:2:0.1":                  "whole one",
		"-source 0.1,0.2 -sweep 1:2:5":                    "nothing to write",
		"-source 0.1,0.2 -frequency 1 -size 0.1":          "-size does not apply",
		"-source 0.1,0.2 -frequency 1 -physics elastic":   "elastic is not offered",
		"-source 0.1,0.2 -frequency 0":                    "needs a Dirichlet side",
		"-source 0.1,0.2 -frequency 0.5":                  "undamped resonance",
		"-source 0.1,0.2 -frequency 0.3 -receiver 2,2":    "no side is open",
		"-plane-wave 0 -frequency 0.3 -boundary top=open": "do not go all round",
	} {
		err := run(t.Context(), append(strings.Fields("-box 0,0,1,1 "+args), "-out", t.TempDir()), io.Discard, io.Discard)
		assert.ErrorContains(t, err, says, args)
	}
}
