package main

import (
	"context"
	"flag"
	"image/png"
	"io"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// tables holds the printed numbers by column and level. Column 0 is H.
type tables struct{ coarse, corrected, stable [9][]float64 }

// The columns of the tables of errors, and of that of the stable steps.
const (
	h1, h1Rate, l2, l2Rate, steps                       = 2, 3, 4, 5, 6
	fineVertices, coarseStep, correctedStep, gradedStep = 1, 2, 3, 4
)

func tablesOf(t *testing.T, args string) (result tables) {
	var stdout, stderr strings.Builder
	require.NoError(t, run(t.Context(), strings.Fields("-out= "+args), &stdout, &stderr))
	assert.Empty(t, stderr.String())
	blocks := strings.Split(strings.TrimSpace(stdout.String()), "\n\n")
	for k, table := range []*[9][]float64{&result.coarse, &result.corrected, &result.stable} {
		for _, line := range strings.Split(blocks[k+1], "\n")[2:] {
			for column, field := range strings.Fields(line) {
				x, err := strconv.ParseFloat(field, 64)
				if err != nil {
					x = math.NaN()
				}
				table[column] = append(table[column], x)
			}
		}
	}
	return result
}

// within checks a column, level by level, against the relative tolerance.
func within(t *testing.T, tolerance float64, name string, got []float64, want ...float64) {
	t.Helper()
	require.Len(t, got, len(want), name)
	worst := 0.0
	for k := range want {
		worst = max(worst, math.Abs(got[k]/want[k]-1))
	}
	t.Logf("%s: off by %.3g %%", name, 100*worst)
	assert.LessOrEqual(t, worst, tolerance, "%s: got %v, want %v", name, got, want)
}

// The values are those of an independent prototype in NumPy.
func TestPrototypeTable(t *testing.T) {
	for problem, check := range map[string]func(*testing.T, tables){
		"thesis": func(t *testing.T, got tables) {
			within(t, 0.01, "coarse H1", got.coarse[h1], 2.7298e-2, 1.7200e-2, 1.0850e-2, 6.8484e-3)
			within(t, 0.01, "H1", got.corrected[h1], 1.0455e-2, 5.2866e-3, 2.6496e-3, 1.3382e-3)
			within(t, 0.01, "L2", got.corrected[l2], 1.174e-4, 3.277e-5, 8.450e-6, 2.210e-6)
			within(t, 0.01, "stable step", got.stable[correctedStep], 0.0424, 0.0209, 0.0104, 0.0052)
			assert.InDelta(t, 2.0/3, got.coarse[h1Rate][3], 0.02)
			assert.InDelta(t, 4.0/3, got.coarse[l2Rate][3], 0.04)
		},
		"neumann": func(t *testing.T, got tables) {
			within(t, 0.01, "H1", got.corrected[h1], 1.0457e-2, 5.2840e-3, 2.6458e-3, 1.3339e-3)
		},
		"bessel": func(t *testing.T, got tables) {
			within(t, 0.01, "coarse H1", got.coarse[h1], 9.2089e-2, 5.2098e-2, 3.0392e-2, 1.8151e-2)
			within(t, 0.01, "H1", got.corrected[h1], 6.0294e-2, 3.0204e-2, 1.5095e-2, 7.5526e-3)
			within(t, 0.01, "L2", got.corrected[l2], 1.595e-3, 3.991e-4, 1.004e-4, 2.511e-5)
		},
	} {
		t.Run(problem, func(t *testing.T) {
			t.Parallel()
			got := tablesOf(t, "-problem "+problem)
			check(t, got)
			assert.Equal(t, []float64{338, 1258, 4902, 19216}, got.stable[fineVertices])
			assert.Equal(t, []float64{256, 512, 1024, 2048}, got.corrected[steps])
			assert.InDelta(t, 1, got.corrected[h1Rate][3], 0.02)
			assert.InDelta(t, 2, got.corrected[l2Rate][3], 0.1)
			within(t, 0.02, "stable step against the coarse one", got.stable[correctedStep], got.stable[coarseStep]...)
			assert.Less(t, got.stable[gradedStep][3], got.stable[correctedStep][3]/100)

			single := tablesOf(t, "-precision float32 -levels 3 -problem "+problem)
			within(t, 0.02, "float32 H1", single.corrected[h1], got.corrected[h1][:3]...)
			within(t, 0.02, "float32 coarse H1", single.coarse[h1], got.coarse[h1][:3]...)
		})
	}
}

func TestFlags(t *testing.T) {
	const want = 1.0455e-2
	for _, solver := range []string{"lu", "Schur", "AMG"} {
		within(t, 1e-4, solver, tablesOf(t, "-levels 1 -solver "+solver).corrected[h1], want)
	}
	stable := map[string]float64{}
	for _, integrator := range []string{"lumped", "blended", "leapfrog", "crank-nicolson"} {
		got := tablesOf(t, "-levels 1 -integrator "+integrator)
		within(t, 0.02, integrator, got.corrected[h1], want)
		stable[integrator] = got.stable[correctedStep][0]
	}
	assert.IsDecreasing(t, []float64{stable["lumped"], stable["blended"], stable["leapfrog"]})
	assert.True(t, math.IsNaN(stable["crank-nicolson"]), "no number bounds its step")
	assert.Greater(t, tablesOf(t, "-levels 1 -oversampling 0").corrected[h1][0], 1.1*want)
}

func TestLongStepsKeepTheRate(t *testing.T) {
	got := tablesOf(t, "-levels 3 -long-steps")
	assert.Equal(t, math.Ceil(0.5/(0.9*got.stable[coarseStep][2])), got.corrected[steps][2])
	assert.InDelta(t, 1, got.corrected[h1Rate][2], 0.1)
}

func TestPictures(t *testing.T) {
	out := t.TempDir()
	require.NoError(t, run(t.Context(), []string{"-levels", "1", "-out", out}, io.Discard, io.Discard))
	for _, name := range []string{"coarse", "fine", "basis", "corrector", "solution", "convergence"} {
		f, err := os.Open(filepath.Join(out, name+".png"))
		require.NoError(t, err)
		config, err := png.DecodeConfig(f)
		require.NoError(t, f.Close())
		require.NoError(t, err)
		assert.GreaterOrEqual(t, config.Width, pictureSize)
	}
}

func TestStops(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	assert.ErrorIs(t, run(ctx, []string{"-out="}, io.Discard, io.Discard), context.Canceled)
	assert.ErrorIs(t, run(ctx, []string{"-h"}, io.Discard, io.Discard), flag.ErrHelp)
	assert.ErrorContains(t, run(ctx, []string{"-levels", "20"}, io.Discard, io.Discard), "from 1 to 7")
	assert.ErrorContains(t, run(ctx, []string{"-solver", "qr"}, io.Discard, io.Discard), "default, lu, schur, amg")
}
