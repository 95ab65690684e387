package main

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestPeriodicSidesAreAnnounced(t *testing.T) {
	for _, args := range []string{"-info", "-source 1.2,0.6 -receiver 1.8,0.6 -frequency 1 -end 2 -size 0.2"} {
		_, stderr, err := call(t.Context(), t.TempDir(), "-mesh ../../testdata/gmsh/plate_41.msh "+args)
		require.NoError(t, err)
		assert.Contains(t, stderr, "warning: the mesh file has periodic sides, which are not joined")
	}
}

func TestInfoTakesTheFlagsOfARun(t *testing.T) {
	for _, args := range []string{"-tolerance 0.01", "-boundary top=open", "-boundary top=open -tolerance 0.01 -frequency 2 -end 3"} {
		stdout, _, err := call(t.Context(), t.TempDir(), "-info -box 0,0,1,1 -frequency 1 -boundary left=dirichlet "+args)
		require.NoError(t, err, args)
		assert.Contains(t, stdout, `"area": 1`, args)
	}
}
