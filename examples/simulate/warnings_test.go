package main

import (
	"regexp"
	"strconv"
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

func TestWarningsComeOnceAndInFlagTerms(t *testing.T) {
	for args, warning := range map[string]string{
		"unmerged.msh -source 0.4,0.5 -end 0.5":                     "Coherence or BooleanFragments",
		"square.msh -source 0.5,1 -end 0.5 -boundary top=dirichlet": "lies on a Dirichlet side.* in -boundary",
		"short_edge.msh -source 0.4,0.5 -end 0.0001 -order 1":       "or use -tolerance",
	} {
		_, stderr, err := call(t.Context(), t.TempDir(), inputs+args+" -receiver 0.6,0.5 -frequency 4")
		require.NoError(t, err)
		assert.Regexp(t, "^warning: .*"+warning+".*\n$", stderr)
	}
}

func TestRunThatEndsBeforeThePulse(t *testing.T) {
	stdout, stderr, err := call(t.Context(), t.TempDir(), inputs+"square.msh -source 0.4,0.5 -receiver 0.6,0.5 -frequency 4 -end 0.1")
	require.NoError(t, err)
	assert.Contains(t, stdout, "ends before the pulse peaks")
	assert.Empty(t, stderr)
}

func TestVerifyPrintsEachReceiversDifference(t *testing.T) {
	const args = inputs + "square.msh -boundary open -source 0.3,0.5 -receiver 0.8,0.5 -receiver 0.7,0.1 -frequency 2 -end 2 -verify"
	stdout, stderr, err := call(t.Context(), t.TempDir(), args)
	require.NoError(t, err)
	assert.Empty(t, stderr)
	differences := regexp.MustCompile(`r\d differs by (\S+) from a run at the tolerance 0.001`).FindAllStringSubmatch(stdout, -1)
	require.Len(t, differences, 2)
	for _, match := range differences {
		difference, err := strconv.ParseFloat(match[1], 64)
		require.NoError(t, err)
		assert.True(t, difference > 1e-5 && difference < 0.01, match[0])
	}

	_, _, err = call(t.Context(), t.TempDir(), args+" -size 0.1")
	assert.ErrorContains(t, err, "needs a tolerance")
}
