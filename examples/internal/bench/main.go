// Bench measures swell, alone and beside other programs, and prints Markdown.
package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"regexp"
	"strings"

	"github.com/swell/swell/examples/internal/cli"
)

const help = `
bench measures swell and prints Markdown tables. Run it inside the repository on a
quiet machine. It uses FreeFem++-nw and gmsh where they are installed.

  go run ./examples/internal/bench -run 'thesis|wedge' -peer /path/to/runner

Sections: `

type section struct {
	name, title string
	run         func(*bench, context.Context) error
}

// Sections that measure a child's memory come first. On Linux its peak starts from
// that of this process, which the later sections raise.
var sections = []section{
	{"memory", "Peak memory", (*bench).memory},
	{"growth", "Time and memory as the lumped elements grow", (*bench).growth},
	{"scaling", "Cost for each fine vertex", (*bench).scaling},
	{"largest", "The thesis's largest case", (*bench).largest},
	{"process", "A small experiment, whole process", (*bench).process},
	{"solvers", "The three named solvers", (*bench).solvers},
	{"thesis", "The phases of the thesis's experiment", (*bench).thesis},
	{"specfem", "Beside SPECFEM2D", (*bench).besideSpecfem},
	{"tradeoff", "Error against time", (*bench).tradeoff},
	{"extras", "What small triangles and open sides cost", (*bench).extras},
	{"phases", "Marmousi2 and a hall with pillars, by phase", (*bench).phases},
	{"elements", "Stepping the lumped elements", (*bench).elements},
	{"wedge", "The rigid wedge beside FreeFEM", (*bench).wedge},
	{"accuracy", "Time to accuracy on the rigid wedge", (*bench).accuracy},
	{"gains", "Cores, SIMD and precision", (*bench).gains},
	{"bandwidth", "Stepping beyond the cache", (*bench).bandwidth},
	{"corners", "Offline cost by corners and by area", (*bench).corners},
	{"poisson", "Poisson's equation beside FreeFEM", (*bench).poisson},
}

func main() { cli.Main("bench", run) }

func run(ctx context.Context, args []string, stdout, _ io.Writer) error {
	b := &bench{out: stdout, repeat: 5}
	chosen, err := b.parse(args)
	if err != nil {
		return err
	}
	if err := b.build(ctx); err != nil {
		return err
	}
	defer os.RemoveAll(b.scratch)
	b.introduce()
	for _, s := range chosen {
		b.say("## %s", s.title)
		if err := s.run(b, ctx); err != nil {
			return fmt.Errorf("section %s: %w", s.name, err)
		}
	}
	return nil
}

// parse reads the flags and returns the sections that they select.
func (b *bench) parse(args []string) (chosen []section, err error) {
	var names []string
	for _, s := range sections {
		names = append(names, s.name)
	}
	flags := cli.NewFlags("bench", help+strings.Join(names, " "))
	pattern := flags.String("run", "", "run the sections whose names match this `regexp`")
	flags.StringVar(&b.peer, "peer", "", "a `program` that speaks the JSON of examples/experiments, to compare with")
	flags.StringVar(&b.specfem, "specfem", "", "a `program` that takes the name of a case in testdata/cases and a tolerance, "+
		"runs SPECFEM2D to meet it, and prints the solver's seconds and its error")
	flags.StringVar(&b.marmousi, "marmousi", "", "the absolute path of a .npy `file` with Marmousi2's speeds, as docs/surveys.md describes it")
	flags.StringVar(&b.chart, "chart", "", "draw error against time into this picture `file`")
	flags.Count(&b.repeat, "repeat", 1, 1000, "take the best of `N` runs of each short case")
	flags.BoolVar(&b.long, "long", false, "add H = 1/256 and 1/512, and the peer at 1/128")
	flags.BoolVar(&b.quick, "quick", false, "shrink the cases, to test the benchmark itself")
	if err := flags.Parse(args, b.out); err != nil {
		return nil, err
	}
	if b.peer != "" {
		if b.peer, err = exec.LookPath(b.peer); err != nil {
			return nil, fmt.Errorf("-peer: %w", err)
		}
	}
	matcher, err := regexp.Compile(*pattern)
	if err != nil {
		return nil, fmt.Errorf("-run: %w", err)
	}
	for _, s := range sections {
		if matcher.MatchString(s.name) {
			chosen = append(chosen, s)
		}
	}
	if chosen == nil {
		return nil, fmt.Errorf("-run %s matches none of %s", *pattern, strings.Join(names, ", "))
	}
	return chosen, nil
}
