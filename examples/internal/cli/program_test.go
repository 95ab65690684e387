package cli

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestReport(t *testing.T) {
	for _, c := range []struct {
		err  error
		code int
		line string
	}{
		{nil, 0, ""},
		{flag.ErrHelp, 0, ""},
		{fmt.Errorf("patch 3: %w", context.Canceled), 130, "p: interrupted\n"},
		{errors.Join(errors.New("a"), errors.New("b")), 1, "p: a; b\n"},
	} {
		var stderr strings.Builder
		assert.Equal(t, c.code, report(&stderr, "p", c.err))
		assert.Equal(t, c.line, stderr.String())
	}
}

func TestCollectionResumes(t *testing.T) {
	t.Setenv("GOGC", "")
	t.Setenv("GOMEMLIMIT", "")
	limit := debug.SetMemoryLimit(-1)
	tuneHeap()
	assert.Less(t, debug.SetMemoryLimit(-1), int64(2*smallHeap))
	runtime.GC()
	assert.Eventually(t, func() bool { return debug.SetMemoryLimit(-1) == limit }, time.Minute, time.Millisecond)
}

func TestProgressShowsOnATerminalOnly(t *testing.T) {
	log, err := os.Create(filepath.Join(t.TempDir(), "log"))
	require.NoError(t, err)
	defer log.Close()
	assert.Nil(t, NewProgress(log, "steps").terminal)

	var screen strings.Builder
	start := time.Now().Add(-time.Hour)
	bar := Progress{terminal: &screen, label: "steps", start: start, drawn: start}
	bar.Update(1, 2)
	bar.Close()
	assert.Regexp(t, `^\rsteps \[={15} {15}\]  50 %, 1h0m\d+s left\r +\r$`, screen.String())
}

func TestMakeFolder(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "a", "b")
	require.NoError(t, MakeFolder(folder))
	entries, err := os.ReadDir(folder)
	require.NoError(t, err)
	assert.Empty(t, entries)

	file := filepath.Join(folder, "file")
	require.NoError(t, os.WriteFile(file, nil, 0o666))
	assert.ErrorContains(t, MakeFolder(file), "cannot be a folder")
	assert.ErrorContains(t, MakeFolder(""), "empty")
}
