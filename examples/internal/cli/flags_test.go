package cli

import (
	"flag"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave"
)

func TestCounts(t *testing.T) {
	for text, want := range map[string]int{"1001": 1001, "1001.0": 1001, "1e3": 1000, "+1E3": 1000, "010": 10, "0.000": 0} {
		got, err := parseCount(text, 0, 2000)
		require.NoError(t, err, text)
		assert.Equal(t, want, got, text)
	}
	for text, cause := range map[string]string{
		"1.5": "whole", "1,000": "comma", "1.000": "1 or 1000", "-1": "from 0 to 2000", "1e300": "from 0",
		"NaN": "finite", "-inf": "finite", "1e999": "finite", "ten": "not a number", "": "not a number",
	} {
		_, err := parseCount(text, 0, 2000)
		assert.ErrorContains(t, err, cause, text)
	}
}

func TestPoints(t *testing.T) {
	for _, text := range []string{"1.5,-2", "1.5, -2", " (1.5 , −2.0) ", "15e-1,-2"} {
		got, err := ParsePoint(text)
		require.NoError(t, err, text)
		assert.Equal(t, mesh.Point[float64]{X: 1.5, Y: -2}, got, text)
	}
	for text, cause := range map[string]string{
		"1,5,2,5": "not a comma", "1,5;2": "decimal points", "1,5 2": "not a number", "1": "X,Y", "1,": "quote", "1,nan": "finite",
	} {
		_, err := ParsePoint(text)
		assert.ErrorContains(t, err, cause, text)
	}
}

func TestHelp(t *testing.T) {
	var stdout strings.Builder
	flags, count := NewFlags("p", "\np -n 3\n"), 7
	flags.Count(&count, "n", 0, 9, "take `N`")
	require.ErrorIs(t, flags.Parse([]string{"-h"}, &stdout), flag.ErrHelp)
	assert.Equal(t, "p -n 3\n\nFlags:\n  -n N\n    \ttake N (default 7)\n", stdout.String())
}

// load parses args for the room, with its group "door" renamed.
func load(t *testing.T, door string, args ...string) (wave.Setup[float64], error) {
	text, err := os.ReadFile("../../../testdata/room.msh")
	require.NoError(t, err)
	path := filepath.Join(t.TempDir(), "room.msh")
	require.NoError(t, os.WriteFile(path, []byte(strings.Replace(string(text), "door", door, 1)), 0o666))

	flags := NewFlags("p", "")
	domain := flags.Domain("", "")
	flags.Evolving(domain)
	if err := flags.Parse(append([]string{"-mesh", path}, args...), io.Discard); err != nil {
		return wave.Setup[float64]{}, err
	}
	_, setup, err := Load[float64](domain)
	return setup, err
}

const composed, decomposed = "T\u00fcr", "Tu\u0308r"

func TestGroupsAsTyped(t *testing.T) {
	for _, c := range []struct{ name, typed string }{
		{"door", "DOOR = Absorbing"},
		{"x=0", "x=0=absorbing"},
		{"front door ", "front door=absorbing"},
		{composed, decomposed + "=absorbing"},
		{decomposed, composed + "=absorbing"},
		{decomposed, strings.ToUpper(composed) + "=absorbing"},
		{"Walls", "Walls=absorbing"},
	} {
		setup, err := load(t, c.name, "-boundary", c.typed, "-boundary", c.typed, "-boundary", "Dirichlet")
		require.NoError(t, err, c)
		assert.Equal(t, map[string]wave.BoundaryKind{c.name: wave.Absorbing, wave.Elsewhere: wave.Dirichlet}, setup.Boundary)
	}
}

func TestLegacyCodePage(t *testing.T) {
	_, err := load(t, "T\xfcr")
	assert.ErrorContains(t, err, "-encoding windows-1252")
	setup, err := load(t, "T\xfcr", "-encoding", "Windows-1252", "-boundary", decomposed+"=dirichlet")
	require.NoError(t, err)
	assert.Equal(t, map[string]wave.BoundaryKind{composed: wave.Dirichlet}, setup.Boundary)
}

func TestMedium(t *testing.T) {
	setup, err := load(t, "door", "-speed", "343", "-speed", "3.43e2", "-density", "Air=1.2", "-damping", "0")
	require.NoError(t, err)
	var origin mesh.Point[float64]
	assert.Equal(t, 343.0, setup.Speed[wave.Elsewhere](origin))
	assert.Equal(t, 1.2, setup.Density["air"](origin))
	assert.Zero(t, setup.Damping[wave.Elsewhere](origin))
}

func TestBadFlags(t *testing.T) {
	for args, cause := range map[string]string{
		"-speed air=1 -speed air=2":                       `"air" is given as both 1 and 2`,
		"-speed 1 -speed 2":                               "without a group is given as both",
		"-boundary door=neumann -boundary Door=absorbing": `"door" is given as both`,
		"-boundary =dirichlet":                            "group before '='",
		"-boundary soft":                                  "dirichlet",
		"-speed 0":                                        "positive",
		"-density 1,2":                                    "decimal point",
		"-damping -1":                                     "negative",
		"-size Inf":                                       "finite",
		"-encoding klingon":                               "windows-1252",
		"-sise 1":                                         "-h lists",
		"-size 1 2":                                       `"2" belongs to no flag`,
	} {
		_, err := load(t, "door", strings.Fields(args)...)
		assert.ErrorContains(t, err, cause, args)
	}
}
