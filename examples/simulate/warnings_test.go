package main

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const inputs = "-mesh " + testdata + "inputs/"

func TestUnnamedPhysicsWarnsWhereMaterialsDiffer(t *testing.T) {
	for materials, warns := range map[string]bool{
		"-speed a=2 -speed b=1":                true,
		"-density a=2":                         true,
		"-speed 2 -speed b=3":                  true,
		"-speed a=2 -speed b=2 -density 3":     false,
		"-speed 2 -damping a=1":                false,
		"-speed a=2 -speed b=1 -physics shear": false,
		"-speed a=2 -speed b=1 -physics Sound": false,
	} {
		_, stderr, err := call(t.Context(), t.TempDir(), inputs+"merged.msh -source 0.4,0.5 -receiver 0.6,0.5 -frequency 0.5 -end 4 "+materials)
		require.NoError(t, err)
		assert.Equal(t, warns, strings.Contains(stderr, "no physics is named"), materials)
	}
}
