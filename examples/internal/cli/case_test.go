package cli

import (
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/swell/swell/mesh"
)

func caseFlags() *Flags {
	f := NewFlags("test", "")
	f.Evolving(f.Domain("", ""))
	f.Case()
	f.String("out", "out", "")
	f.Bool("verify", false, "")
	f.Positive(new(float64), "end", "")
	List(f, new([]mesh.Point[float64]), "source", "`X,Y`", ParsePoint)
	List(f, new([]float64), "frequency", "`F`", ParsePositive)
	return f
}

// parseCase saves text as cases/a.toml beside a grid's file, in a new working directory.
func parseCase(t *testing.T, text string, args ...string) (*Flags, error) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.Mkdir("cases", 0o777))
	require.NoError(t, os.WriteFile("cases/v=1.npy", []byte("speeds"), 0o666))
	require.NoError(t, os.WriteFile("cases/a.toml", []byte(text), 0o666))
	f := caseFlags()
	return f, f.Parse(append(args, "-case", "cases/a.toml"), io.Discard)
}

const sampleCase = `mesh = "room.msh"
end = 0.5
verify = true
source = [[1, 2.5], "3,4"]
frequency = [5, 6]
speed = ["rock=v=1.npy", "air=343", 2]
drive = "01"
[boundary]
door = "open"
`

func TestCaseAndFlagsThatOverrideIt(t *testing.T) {
	want := map[string][]string{
		"case": {"cases/a.toml"}, "mesh": {filepath.FromSlash("cases/room.msh")}, "end": {"0.5"}, "verify": {"true"}, "source": {"1,2.5", "3,4"},
		"frequency": {"5", "6"}, "speed": {filepath.FromSlash("rock=cases/v=1.npy"), "air=343", "2"}, "drive": {"01"}, "boundary": {"door=open"},
	}
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(sampleCase)
	require.NoError(t, err)
	for _, text := range []string{sampleCase, "\ufeff" + sampleCase, wide} {
		f, err := parseCase(t, text)
		require.NoError(t, err)
		assert.Equal(t, want, f.given)
	}

	f, err := parseCase(t, sampleCase, "-source", "7,8", "-speed", "Air=300", "-box", "0,0,1,1", "-verify=false")
	require.NoError(t, err)
	delete(want, "mesh")
	want["box"], want["source"], want["verify"] = []string{"0,0,1,1"}, []string{"7,8"}, []string{"false"}
	want["speed"] = []string{"Air=300", want["speed"][0], "2"}
	assert.Equal(t, want, f.given)
}

func TestSavedCaseRepeatsTheFlags(t *testing.T) {
	first, err := parseCase(t, sampleCase, "-out", "runs/1", "-density", "1e-3")
	require.NoError(t, err)
	require.NoError(t, os.MkdirAll("runs/1", 0o777))
	require.NoError(t, first.SaveCase("runs/1"))
	require.NoError(t, first.SaveCase("runs/1"), "a saved case may be replaced")

	second := caseFlags()
	require.NoError(t, second.Parse([]string{"-case", "runs/1/test.toml"}, io.Discard))
	first.given["case"], first.given["out"] = second.given["case"], []string{filepath.FromSlash("runs/1")}
	assert.Equal(t, first.given, second.given)

	require.NoError(t, os.WriteFile("test.toml", []byte("# mine"), 0o666))
	assert.ErrorContains(t, first.SaveCase("."), "which no run wrote")
}

func TestInputsFollowContentsAndNotSpelling(t *testing.T) {
	inputs := func(text string, speeds string) []string {
		f, err := parseCase(t, text)
		require.NoError(t, err)
		require.NoError(t, os.WriteFile("cases/v=1.npy", []byte(speeds), 0o666))
		lines, err := f.Inputs()
		require.NoError(t, err)
		return lines
	}
	const text = "end = 3\nspeed = ['a=v=1.npy', 'b=2']"
	assert.Equal(t, inputs(text, "old"), inputs("end = '3.0'\nspeed = ['b=2e0', 'a=./v=1.npy']\nout = 'x'\nmax-steps = 9", "old"))
	assert.NotEqual(t, inputs(text, "old"), inputs(text, "new"))
}

var badCases = map[string]string{
	"end = 1\nfrequncyy = 5": `line 2: the key "frequncyy" is unknown; did you mean "frequency"?`,
	"max_steps = 5":          `did you mean "max-steps"?`,
	"END = 5":                `did you mean "end"?`,
	"\n\nend = 0,5":          "line 3",
	"end = -1":               "line 1: invalid value \"-1\" for end: it must be positive",
	"end = [1, 2]":           "one value",
	"end = 1\nend = 2":       "end",
	"end = 12:00:00":         "a date or a time",
	"source = [1, 2, 3]":     "a point is X,Y",
	"[end]\na = 1":           "cannot be a table",
	`mesh = "data\room.msh"`: "single quotes",
	`mesh = "c:\work.msh"`:   "single quotes",
	"mesh = “a.msh”":         "straight",
	"drive = 'T\xfcr'":       "UTF-8",
	"speed = 'none.npy'":     "nor is it a file",
	"case = 'b.toml'":        "cannot name another",
}

func TestBadCasesNameTheCause(t *testing.T) {
	for text, cause := range badCases {
		_, err := parseCase(t, text)
		assert.ErrorContains(t, err, cause, text)
		assert.ErrorContains(t, err, "a.toml: ", text)
	}
}

// Whatever case is accepted is saved as one that gives the same flags.
func FuzzCase(f *testing.F) {
	f.Add("end = 0.5\nsource = [[1, 2.5], '3,4']\nverify = true\ndrive = ['1', '1.0', 'true']\n[boundary]\n'' = 'open'\n'x=0' = 'dirichlet'")
	for text := range badCases {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		first, second := caseFlags(), caseFlags()
		if first.applyCase(text, "") != nil {
			return
		}
		path := filepath.Join(t.TempDir(), "saved.toml")
		require.NoError(t, first.WriteCase(path, "."))
		saved, err := os.ReadFile(path)
		require.NoError(t, err)
		require.NoError(t, second.applyCase(string(saved), ""))
		for name, texts := range first.given {
			if first.trait(name).path == noPath {
				assert.Equal(t, texts, second.given[name], name)
			}
		}
	})
}
