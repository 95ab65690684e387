package main

import (
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave"
)

const line = "-box 0,0,2,1 -shots shots.csv -receiver-line 0.2,0.8,1.8,0.8,3 -frequency 1 -end 3 "

// enter moves into a new folder with a file of five shots.
func enter(t *testing.T) {
	t.Chdir(t.TempDir())
	t.Setenv("SLURM_ARRAY_TASK_ID", "")
	require.NoError(t, os.WriteFile("shots.csv", []byte("Y;X\n0,2;0,25\n0,2;0,5\n0,2;0,75\n0,2;1\n0,2;1,25\n"), 0o666))
}

func call(ctx context.Context, args string) (stdout, stderr string, err error) {
	var o, e strings.Builder
	err = run(ctx, strings.Fields(args), &o, &e)
	return o.String(), e.String(), err
}

func mustCall(t *testing.T, args string) (stdout string) {
	stdout, stderr, err := call(t.Context(), args)
	require.NoError(t, err)
	assert.Empty(t, stderr)
	return stdout
}

func contents(t *testing.T, folder string) map[string]string {
	entries, err := os.ReadDir(folder)
	require.NoError(t, err)
	files := map[string]string{}
	for _, entry := range entries {
		text, err := os.ReadFile(filepath.Join(folder, entry.Name()))
		require.NoError(t, err)
		files[entry.Name()] = string(text)
	}
	return files
}

func TestAShotIsTheLibrarysRun(t *testing.T) {
	enter(t)
	const path = "square.msh"
	require.NoError(t, os.WriteFile(path, []byte("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n4\n1 0 0 0\n2 2 0 0\n3 2 1 0\n4 0 1 0\n$EndNodes\n"+
		"$Elements\n2\n1 2 0 1 2 3\n2 2 0 1 3 4\n$EndElements\n"), 0o666))
	mustCall(t, "-mesh square.msh -shots shots.csv -receiver 1.5,0.8 -frequency 1 -end 3 -physics sound -density 2")

	type point = mesh.Point[float64]
	m, err := mesh.New([]point{{}, {X: 2}, {X: 2, Y: 1}, {Y: 1}}, [][3]int32{{0, 1, 2}, {0, 2, 3}})
	require.NoError(t, err)
	model, err := wave.NewModel(t.Context(), m, wave.Setup[float64]{
		Physics: wave.Sound, Density: wave.Property[float64]{wave.Elsewhere: wave.Constant(2.0)}, Frequency: 1, Duration: 3, Tolerance: 0.01,
	})
	require.NoError(t, err)
	want, err := model.Run(t.Context(), wave.Problem[float64]{
		End: 3, Receivers: []point{{X: 1.5, Y: 0.8}}, Sources: []wave.Source[float64]{wave.PointSource(point{X: 0.75, Y: 0.2}, wave.Ricker(1))},
	})
	require.NoError(t, err)
	var got []float64
	for _, row := range strings.Fields(contents(t, "out")["shot_0003.csv"])[1:] {
		value, err := strconv.ParseFloat(strings.Split(row, ",")[1], 64)
		require.NoError(t, err)
		got = append(got, value)
	}
	assert.Equal(t, want.Traces[0], got)
}

func TestSharesGiveTheBytesOfOneRun(t *testing.T) {
	enter(t)
	const flags = line + "-format segy -interval 0.02 -precision float32 "
	mustCall(t, flags+"-out plain -jobs 1")
	plain := contents(t, "plain")
	require.Len(t, plain, 7)
	const firstTraceHeader = 3600
	assert.EqualValues(t, 4, binary.BigEndian.Uint32([]byte(plain["shot_0004.sgy"])[firstTraceHeader+8:]))

	var tasks sync.WaitGroup
	for _, index := range []int{1, 3, 3} { // Slurm may start a task twice.
		tasks.Go(func() {
			_, _, err := call(t.Context(), fmt.Sprintf("%s -share %d/3", flags, index))
			assert.NoError(t, err)
		})
	}
	tasks.Wait()
	stdout, _, err := call(t.Context(), "-case out/survey.toml -status")
	require.ErrorContains(t, err, "2 of 5 shots are missing")
	assert.Contains(t, stdout, "missing     2,5\n")

	assert.Contains(t, mustCall(t, "-case out/survey.toml"), "to do       2 of 5 shots")
	assert.Equal(t, plain, contents(t, "out"))
	assert.Equal(t, "results     5 of 5 shots in out\n", mustCall(t, flags))
	mustCall(t, flags+"-status")
}

// A stopper cancels a run when it reports its first shot.
type stopper struct{ cancel func() }

func (s stopper) Write(line []byte) (int, error) {
	if strings.HasPrefix(string(line), "shot") {
		s.cancel()
	}
	return len(line), nil
}

func TestAFolderKeepsToItsInputs(t *testing.T) {
	enter(t)
	ctx, cancel := context.WithCancel(t.Context())
	require.ErrorIs(t, run(ctx, strings.Fields(line+"-jobs 1"), stopper{cancel}, io.Discard), context.Canceled)
	before := contents(t, "out")
	require.Len(t, before, 3)

	for _, flag := range []string{"-end 2", "-format npz", "-speed 2", "-basis b.npz", "-precision float32"} {
		_, _, err := call(t.Context(), line+flag)
		assert.ErrorContains(t, err, "differ in "+strings.Fields(flag)[0]+";")
	}
	require.NoError(t, os.WriteFile("shots.csv", []byte("x,y\n1,0.5\n"), 0o666))
	_, _, err := call(t.Context(), line)
	assert.ErrorContains(t, err, "differ in -shots")
	assert.Equal(t, before, contents(t, "out"))

	require.NoError(t, os.Remove(filepath.Join("out", inputsName)))
	_, _, err = call(t.Context(), line)
	assert.ErrorContains(t, err, "has shot_0001.csv but no survey.inputs")
}

func TestOnlyOneOfTwoSurveysClaimsAFolder(t *testing.T) {
	path := t.TempDir()
	var errs [2]error
	var surveys sync.WaitGroup
	for k := range errs {
		surveys.Go(func() { errs[k] = (&shotFolder{path: path, inputs: []string{fmt.Sprint("-end ", k)}}).claim() })
	}
	surveys.Wait()
	assert.NotEqual(t, errs[0] == nil, errs[1] == nil, errs)
	assert.Len(t, contents(t, path), 1)
}

func TestWarningsOutliveTheirRun(t *testing.T) {
	enter(t)
	for _, flags := range []string{"-share 2/5", "-share 2/5", "-status"} {
		_, stderr, _ := call(t.Context(), line+"-interval 0.4 "+flags)
		assert.Regexp(t, "^warning: shot 2: the interval 0.4 is too long.*\n", stderr, flags)
	}
}

func TestBadInputIsRefusedBeforeTheModel(t *testing.T) {
	enter(t)
	require.NoError(t, os.WriteFile("bad.csv", []byte("x,y\n1,0.5\n1,oops\n"), 0o666))
	require.NoError(t, os.WriteFile("far.csv", []byte("x,y\n1,0.5\n9,0.5\n"), 0o666))
	for args, cause := range map[string]string{
		"-box 0,0,2,1": "-shots FILE is required",
		"-box 0,0,2,1 -shots shots.csv -frequency 1 -end 1": "needs receivers",
		line + "-shots bad.csv":                             "line 3",
		line + "-shots far.csv":                             "outside",
		line + "-source 1,1":                                "from -shots",
		line + "-frames 2":                                  "with simulate",
		line + "-share 0/3":                                 "I from 1",
		line + "-format segy -interval 1e-5":                "32767",
		line + "-format segy -interval 0.0010005":           "whole microseconds",
	} {
		stdout, _, err := call(t.Context(), args)
		assert.ErrorContains(t, err, cause, args)
		assert.Empty(t, stdout, args)
	}
}

func TestSlurmShare(t *testing.T) {
	for task, want := range map[[4]string]share{
		{}: {1, 1}, {"2", "1", "3", "3"}: {2, 3}, {"0", "0", "9", "10"}: {1, 10}, {"9", "1", "9", "3"}: {3, 3}, {"7", "7", "7", "1"}: {1, 1},
		{"2", "1", "4", "3"}: {}, {"2", "1", "5", "3"}: {}, {"2"}: {},
	} {
		got, err := slurmShare(func(name string) string {
			return map[string]string{"ID": task[0], "MIN": task[1], "MAX": task[2], "COUNT": task[3]}[strings.TrimPrefix(name, "SLURM_ARRAY_TASK_")]
		})
		assert.Equal(t, want, got, task)
		assert.Equal(t, want == share{}, err != nil, task)
	}
}

func TestRanges(t *testing.T) { assert.Equal(t, "1-3,7,9-10", ranges([]int{1, 2, 3, 7, 9, 10})) }
