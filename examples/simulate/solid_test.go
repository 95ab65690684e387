package main

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestSolids(t *testing.T) {
	out := t.TempDir()
	simulate := func(flags string) error {
		args := strings.Fields("-box 0,-1,2,0 -speed 1.8 -source 1,-0.5 -frequency 1 -receiver 1.8,0 -end 2 -tolerance 0.05 " + flags)
		return run(t.Context(), append(args, "-out", out), io.Discard, io.Discard)
	}
	require.NoError(t, simulate("-physics elastic -shear-speed 1 -moment 1,1,0 -frames 1"))
	for name, want := range map[string]string{"traces.csv": "t,r1x,r1y\n", "field_000000.vtu": `"curl"`, "p_waves.png": "PNG", "s_waves.gif": "GIF"} {
		text, err := os.ReadFile(filepath.Join(out, name))
		require.NoError(t, err)
		assert.True(t, strings.Contains(string(text), want), name)
	}
	for flags, want := range map[string]string{
		"-physics elastic":                "needs -shear-speed",
		"-shear-speed 1":                  "needs -physics elastic",
		"-force 1,0":                      "need -physics elastic",
		"-physics elastic -shear-speed 0": "fluids coupled to solids are not offered",
		"-physics elastic -shear-speed 2": "no positive-definite material",
		"-physics elastic -shear-speed 1 -boundary left=open": "cut end of a plate",
	} {
		assert.ErrorContains(t, simulate(flags), want)
	}
}
