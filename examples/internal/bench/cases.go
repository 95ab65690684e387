package main

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/swell/swell/mesh/plot"
	"github.com/swell/swell/wave"
)

// A trial is a case of testdata/cases at a tolerance.
type trial struct {
	name      string
	tolerance float64
}

func (t trial) String() string { return fmt.Sprintf("`%s`, %g", t.name, t.tolerance) }

func (b *bench) caseFile(name string) string { return filepath.Join(b.root, "testdata", "cases", name) }

// read returns the flags of a trial in float32, and the columns of each receiver.
func (b *bench) read(t trial) (flags string, columns int, err error) {
	var c struct {
		Flags   string
		Columns int `json:"columns_per_receiver"`
	}
	text, err := os.ReadFile(b.caseFile(t.name + ".json"))
	if err == nil {
		err = json.Unmarshal(text, &c)
	}
	return fmt.Sprint(c.Flags, " -precision float32 -tolerance ", t.tolerance), c.Columns, err
}

// timeSimulate times a whole process in the folder of the cases, and notes the size of its model.
func (b *bench) timeSimulate(ctx context.Context, flags string, extra ...string) (figures, error) {
	return b.best(func() (figures, error) {
		cmd := exec.CommandContext(ctx, b.file("simulate"), slices.Concat(strings.Fields(flags), extra, []string{"-out", b.scratch})...)
		cmd.Dir = b.caseFile("")
		out, f, err := execute(ctx, cmd)
		for name, q := range map[string]quantity{"unknowns": unknownCount, "steps": stepCount} {
			if match := regexp.MustCompile(`(?m)^` + name + ` +(\d+)`).FindSubmatch(out); match != nil {
				f[q], _ = strconv.ParseFloat(string(match[1]), 64) // The pattern admits digits only.
			}
		}
		return f, err
	})
}

// simulate runs a trial as a whole process, and finds the error of its worst receiver.
func (b *bench) simulate(ctx context.Context, t trial, extra ...string) (figures, error) {
	flags, columns, err := b.read(t)
	if err != nil {
		return nil, err
	}
	f, err := b.timeSimulate(ctx, flags, extra...)
	if err != nil {
		return nil, err
	}
	if f[solutionError], err = traceError(b.file("traces.csv"), b.caseFile(t.name+".csv"), columns); err == nil && !(f[solutionError] <= t.tolerance) {
		err = fmt.Errorf("%v is off by %s", t, percent(f[solutionError]))
	}
	return f, err
}

// traceError returns the relative ℓ² error of the worst receiver, each of which has so many columns.
func traceError(gotPath, exactPath string, width int) (worst float64, err error) {
	got, err := readColumns(gotPath)
	if err != nil {
		return 0, err
	}
	exact, err := readColumns(exactPath)
	if err != nil || len(exact) != len(got) {
		return 0, cmp.Or(err, fmt.Errorf("%s and %s differ in their columns", gotPath, exactPath))
	}
	var miss, size float64
	for k := 1; k < len(got); k++ {
		signal, err := wave.Sampled(exact[0][1], exact[k])
		if err != nil {
			return 0, err
		}
		for i, t := range got[0] {
			u := signal(min(t, exact[0][len(exact[0])-1]))
			miss, size = miss+(got[k][i]-u)*(got[k][i]-u), size+u*u
		}
		if k%width == 0 {
			worst, miss, size = max(worst, math.Sqrt(miss/size)), 0, 0
		}
	}
	return worst, nil
}

// runSpecfem asks the program of -specfem for a trial. It returns nil if there is none.
func (b *bench) runSpecfem(ctx context.Context, t trial) (figures, error) {
	if b.specfem == "" {
		return nil, nil
	}
	return b.best(func() (figures, error) {
		out, _, err := execute(ctx, exec.CommandContext(ctx, b.specfem, t.name, fmt.Sprint(t.tolerance)))
		if err != nil {
			return nil, err
		}
		var time, miss float64
		if _, err := fmt.Sscan(string(out), &time, &miss); err != nil || !(miss <= t.tolerance) {
			return nil, fmt.Errorf("-specfem gave %q for %v, and not its seconds and an error within the tolerance", out, t)
		}
		return figures{wholeTime: time, solutionError: miss}, nil
	})
}

func (b *bench) besideSpecfem(ctx context.Context) error {
	b.say("Whole processes in float32. swell gets nothing but the tolerance.")
	b.table("Case, tolerance", "swell", "Error", "SPECFEM2D", "Error", "Ratio", "Must", "Goal", "Result")
	for _, c := range []struct {
		trial
		target
	}{
		{trial{"wedge", 3e-3}, target{3, 6}}, {trial{"open", 1e-2}, target{5, 15}}, {trial{"lamb", 1e-2}, target{5, 15}},
		{trial{"far", 1e-2}, target{4, 12}}, {trial{"far", 1e-3}, target{3, 10}},
	}[:b.sized(5, 2)] {
		ours, err := b.simulate(ctx, c.trial)
		if err != nil {
			return err
		}
		theirs, err := b.runSpecfem(ctx, c.trial)
		if err != nil {
			return err
		}
		ratio := theirs.of(wholeTime) / ours.of(wholeTime)
		b.row(append([]string{
			c.String(), seconds(ours.of(wholeTime)), percent(ours.of(solutionError)),
			seconds(theirs.of(wholeTime)), percent(theirs.of(solutionError)), times(ratio),
		}, c.cells(ratio, times)...)...)
	}
	return nil
}

// tradeoff measures error against time for each degree, and draws it if -chart names a file.
func (b *bench) tradeoff(ctx context.Context) error {
	chart := plot.Chart{Title: "The case open, whole process", XLabel: "seconds", YLabel: "error", LogLog: true, Size: 900}
	b.table("Program", "Tolerance", "Time", "Error")
	for _, degree := range []int{2, 3, 4, 0} {
		curve := plot.Curve{Name: "swell, degree " + strconv.Itoa(degree)}
		for _, tolerance := range []float64{3e-2, 1e-2, 3e-3, 1e-3}[:b.sized(4, 1)] {
			var f figures
			var err error
			if degree > 0 {
				f, err = b.simulate(ctx, trial{"open", tolerance}, "-order", strconv.Itoa(degree))
			} else {
				curve.Name = "SPECFEM2D"
				f, err = b.runSpecfem(ctx, trial{"open", tolerance})
			}
			if err != nil {
				return err
			}
			if f != nil {
				b.row(curve.Name, fmt.Sprint(tolerance), seconds(f[wholeTime]), percent(f[solutionError]))
				curve.X, curve.Y = append(curve.X, f[wholeTime]), append(curve.Y, f[solutionError])
			}
		}
		if len(curve.X) > 0 {
			chart.Curves = append(chart.Curves, curve)
		}
	}
	if b.chart == "" {
		return nil
	}
	return plot.Lines(b.chart, chart)
}
