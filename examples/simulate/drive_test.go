package main

import (
	"math"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave"
)

// A driven end sends a plane wave down a duct: the wavelet itself from a Dirichlet side, and
// its integral over the impedance ρc from a flux.
func TestDrivenDuct(t *testing.T) {
	const duct = "-box 0,0,8,0.5 -speed 2 -density 3 -frequency 1 -end 4.5 -receiver 3,0.2 -drive left "
	integral := func(t float64) float64 { return (t - 1.5) * math.Exp(-math.Pi*math.Pi*(t-1.5)*(t-1.5)) / 6 }
	for flags, exact := range map[string]wave.Signal{
		"-boundary left=dirichlet": wave.Ricker(1), "-precision float32": integral, "-size 0.04 -boundary left=dirichlet": wave.Ricker(1),
	} {
		columns := traces(t, duct+flags)
		var miss, norm float64
		for k, time := range columns[0] {
			miss, norm = math.Hypot(miss, columns[1][k]-exact(time-1.5)), math.Hypot(norm, exact(time-1.5))
		}
		assert.Less(t, miss/norm, 0.01, flags)
	}
}

func TestGriddedRun(t *testing.T) {
	out := t.TempDir()
	_, stderr, err := call(t.Context(), out, "-box 0,-200,300,0 -physics sound -grid 0,0,100,100 -speed "+testdata+"grid/ibm.sgy "+
		"-source 100,-100 -frequency 10 -receiver 200,-50 -end 0.1 -frames 1")
	require.NoError(t, err)
	assert.Empty(t, stderr)
	assert.FileExists(t, filepath.Join(out, "field.gif"))
}

func TestSpeedsInKilometresGetAHint(t *testing.T) {
	const shot = "-box 0,-3000,9000,0 -source 100,-100 -frequency 5 -end 3 "
	_, _, err := call(t.Context(), t.TempDir(), shot+"-speed 1.5")
	require.ErrorIs(t, err, mesh.ErrTooLarge)
	assert.ErrorContains(t, err, "km/s")
	_, _, err = call(t.Context(), t.TempDir(), shot+"-speed 1500 -max-triangles 1000")
	require.ErrorIs(t, err, mesh.ErrTooLarge)
	assert.NotContains(t, err.Error(), "km/s")
}
