package main

import (
	"context"
	_ "embed"
	"fmt"
	"os"
	"os/exec"
)

//go:embed wedge.edp
var wedgeScript []byte

const wedgeBound = 0.003

func (b *bench) wedge(ctx context.Context) error {
	w, err := b.readWedge()
	if err != nil {
		return err
	}
	args := []string{
		"-mesh", w.mesh, "-tolerance", fmt.Sprint(wedgeBound), "-precision", "float32", "-out", b.scratch,
		"-source", fmt.Sprint(w.Source[0], ",", w.Source[1]), "-frequency", fmt.Sprint(w.Frequency), "-end", fmt.Sprint(w.End),
	}
	for _, r := range w.Receivers {
		args = append(args, "-receiver", fmt.Sprint(r[0], ",", r[1]))
	}
	ours, err := b.tracer(w, func() ([]byte, figures, error) {
		return execute(ctx, exec.CommandContext(ctx, b.file("simulate"), args...))
	})
	if err != nil {
		return fmt.Errorf("simulate: %w", err)
	}
	var theirs figures
	if b.installed(freeFEM) {
		theirs, err = b.tracer(w, func() ([]byte, figures, error) { return b.runFreeFEM(ctx, wedgeScript, "0.06", "500") })
		if err != nil {
			return fmt.Errorf("wedge.edp: %w", err)
		}
	}
	b.say("examples/simulate with a tolerance in float32, and FreeFEM's P2 with Crank–Nicolson and CHOLMOD (wedge.edp), both within %s.", percent(wedgeBound))
	b.comparison("FreeFEM")
	b.compare("Whole process", seconds, ours.of(wholeTime), theirs.of(wholeTime), target{10, 25})
	b.compare("Error of the worse receiver", percent, ours.of(solutionError), theirs.of(solutionError), target{})
	return nil
}

// tracer measures a program that writes traces.csv, and verifies each run's file.
func (b *bench) tracer(w *wedgeCase, program func() ([]byte, figures, error)) (figures, error) {
	return b.best(func() (figures, error) {
		path := b.file("traces.csv")
		defer os.Remove(path)
		_, f, err := program()
		if err != nil {
			return nil, err
		}
		at, traces, err := w.readTraces(path)
		if err != nil {
			return nil, err
		}
		f[solutionError], err = w.verify(at, traces, wedgeBound)
		return f, err
	})
}
