package main

import (
	"context"
	"encoding/xml"
	"image/gif"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// seriesTimes returns the times of the series in a folder, whose frames must exist.
func seriesTimes(t *testing.T, folder string) (times []float64) {
	var index struct {
		Frames []struct {
			Time float64 `xml:"timestep,attr"`
			File string  `xml:"file,attr"`
		} `xml:"Collection>DataSet"`
	}
	require.NoError(t, xml.Unmarshal([]byte(contents(t, folder)[indexName]), &index))
	for _, frame := range index.Frames {
		assert.FileExists(t, filepath.Join(folder, frame.File))
		times = append(times, frame.Time)
	}
	return times
}

// contents returns the files in a folder by name.
func contents(t *testing.T, folder string) map[string]string {
	entries, err := os.ReadDir(folder)
	require.NoError(t, err)
	files := map[string]string{}
	for _, entry := range entries {
		if !entry.IsDir() {
			text, err := os.ReadFile(filepath.Join(folder, entry.Name()))
			require.NoError(t, err)
			files[entry.Name()] = string(text)
		}
	}
	return files
}

// interrupt runs a long simulation until it has written its second frame to a folder.
func interrupt(t *testing.T, out, frameFolder string) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	go func() {
		for ctx.Err() == nil && len(frameNames(frameFolder)) < 2 {
			time.Sleep(time.Millisecond)
		}
		cancel()
	}()
	_, _, err := call(ctx, out, shot+"-end 1e5 -frames 1e4")
	require.ErrorIs(t, err, context.Canceled)
}

func TestFrames(t *testing.T) {
	out := t.TempDir()
	interrupt(t, out, out)
	assert.GreaterOrEqual(t, len(seriesTimes(t, out)), 2)
	assert.NoFileExists(t, filepath.Join(out, "traces.csv"))

	_, _, err := call(t.Context(), out, shot+"-steps 300 -frames 3")
	require.NoError(t, err)
	assert.InDeltaSlice(t, []float64{4, 8, 12}, seriesTimes(t, out), 1e-12)
	finished := contents(t, out)
	animation, err := gif.DecodeAll(strings.NewReader(finished["field.gif"]))
	require.NoError(t, err)
	assert.Len(t, animation.Image, 3)
	assert.True(t, strings.HasPrefix(finished["traces.png"], "\x89PNG"))
	assert.True(t, strings.HasPrefix(finished["field.png"], "\x89PNG"))

	unfinished := filepath.Join(out, "unfinished")
	interrupt(t, out, unfinished)
	assert.True(t, maps.Equal(finished, contents(t, out)), "an interrupted run changed earlier results")
	assert.GreaterOrEqual(t, len(seriesTimes(t, unfinished)), 2)

	// One step would reach this end, and two frames need two.
	_, _, err = call(t.Context(), out, shot+"-end 0.01 -frames 2")
	require.NoError(t, err)
	assert.Equal(t, []float64{0.005, 0.01}, seriesTimes(t, out))
	assert.Len(t, frameNames(out), 2)
	assert.NoDirExists(t, unfinished)
}
