package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"time"
)

// A bench is what the sections share.
type bench struct {
	out           io.Writer
	peer, specfem string // programs, or empty
	marmousi      string // a file, or empty
	chart         string // a file, or empty
	repeat        int
	long, quick   bool
	root, scratch string // the repository, and a folder for built programs and their files
}

// sized returns the size of a case: full, or small under -quick.
func (b *bench) sized(full, small int) int {
	if b.quick {
		return small
	}
	return full
}

// build compiles the programs that are timed as whole processes.
func (b *bench) build(ctx context.Context) error {
	root, _, err := execute(ctx, exec.CommandContext(ctx, "go", "list", "-m", "-f", "{{.Dir}}", "github.com/swell/swell"))
	if err != nil {
		return fmt.Errorf("run inside the repository: %w", err)
	}
	b.root = strings.TrimSpace(string(root))
	if b.scratch, err = os.MkdirTemp("", "swell-bench"); err != nil {
		return err
	}
	cmd := exec.CommandContext(ctx, "go", "build", "-o", b.scratch, "./examples/experiments", "./examples/simulate")
	cmd.Dir = b.root
	if _, _, err = execute(ctx, cmd); err != nil {
		return errors.Join(err, os.RemoveAll(b.scratch))
	}
	return nil
}

// file returns the path of a built program or another scratch file.
func (b *bench) file(name string) string { return filepath.Join(b.scratch, name) }

// A quantity is something measured, of which less is better.
type quantity int

const (
	wholeTime quantity = iota // all times are in seconds
	meshTime
	basisTime
	assemblyTime
	offlineTime
	stepTime
	loadTime
	readTime
	peakBytes
	solutionError
	vertexCount
	cornerCount
	unknownCount
	stepCount
)

// figures are the outcome of one case.
type figures map[quantity]float64

// of returns a quantity, or NaN if it was not measured.
func (f figures) of(q quantity) float64 {
	if x, ok := f[q]; ok {
		return x
	}
	return math.NaN()
}

// shortCase is the longest run that is repeated.
const shortCase = 5 * time.Second

// best repeats a short case and returns the least of each quantity.
func (b *bench) best(measure func() (figures, error)) (figures, error) {
	least := figures{}
	for range b.repeat {
		runtime.GC()
		start := time.Now()
		f, err := measure()
		if err != nil {
			return nil, err
		}
		for q, x := range f {
			if old, ok := least[q]; !ok || x < old {
				least[q] = x
			}
		}
		if time.Since(start) > shortCase {
			break
		}
	}
	return least, nil
}

func since(start time.Time) float64 { return time.Since(start).Seconds() }

// execute runs cmd and returns its output, with its wall time and peak memory.
func execute(ctx context.Context, cmd *exec.Cmd) ([]byte, figures, error) {
	var stdout, stderr bytes.Buffer
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	start := time.Now()
	if err := cmd.Run(); err != nil {
		said := strings.TrimSpace(cmp.Or(stderr.String(), stdout.String()))
		return nil, nil, cmp.Or(ctx.Err(), fmt.Errorf("%s: %w: %.500s", filepath.Base(cmd.Path), err, said))
	}
	return stdout.Bytes(), figures{wholeTime: since(start), peakBytes: peakMemory(cmd.ProcessState)}, nil
}

// installed reports whether an outside program can be run, and says so if not.
func (b *bench) installed(program string) bool {
	_, err := exec.LookPath(program)
	if err != nil {
		b.say("`%s` is not installed.", program)
	}
	return err == nil
}

const freeFEM = "FreeFem++-nw"

// runFreeFEM runs a script in the scratch folder.
func (b *bench) runFreeFEM(ctx context.Context, script []byte, args ...string) ([]byte, figures, error) {
	if err := os.WriteFile(b.file("script.edp"), script, 0o600); err != nil {
		return nil, nil, err
	}
	cmd := exec.CommandContext(ctx, freeFEM, append([]string{"-v", "0", "script.edp"}, args...)...)
	cmd.Dir = b.scratch
	return execute(ctx, cmd)
}
