// Lshape shows what the corrected space is for. On an L-shaped domain it measures
// the errors of plain and of corrected linear elements on ever finer meshes, and
// compares their stable time steps with that of the graded mesh.
package main

import (
	"context"
	"fmt"
	"io"

	"github.com/swell/swell/corrector"
	"github.com/swell/swell/examples/internal/cli"
	"github.com/swell/swell/mesh"
)

const help = `
lshape solves a wave with a corner singularity on an L-shaped domain, in the coarse
and in the corrected space. It prints their convergence and draws pictures.

  lshape
  lshape -problem bessel -solver schur -levels 3 -out pictures
`

type options struct {
	problem, solver, integrator string
	oversampling, levels        int
	longSteps                   bool
	out                         string
}

func main() { cli.Main("lshape", run) }

func run(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	o := options{problem: "thesis", solver: "default", integrator: "lumped", oversampling: corrector.DefaultOversampling, levels: 4}
	flags := cli.NewFlags("lshape", help)
	flags.Choice(&o.problem, "problem", "exact `solution`", "thesis", "bessel", "neumann")
	flags.Choice(&o.solver, "solver", "`method` for the corrector problems", "default", "lu", "schur", "amg")
	flags.Integrator(&o.integrator, "time stepping `scheme`")
	flags.Count(&o.oversampling, "oversampling", 0, 16, "`layers` of triangles in a patch, 0 to 16")
	flags.Count(&o.levels, "levels", 1, 7, "`number` of meshes, from H = 1/8 down by halves, 1 to 7")
	flags.BoolVar(&o.longSteps, "long-steps", false, "step at 0.9 of the stable step, instead of 32/H times")
	flags.StringVar(&o.out, "out", "out", "`folder` for the pictures, or empty for none")
	single := flags.Precision()
	if err := flags.Parse(args, stdout); err != nil {
		return err
	}
	if single() {
		return study[float32](ctx, o, stdout, stderr)
	}
	return study[float64](ctx, o, stdout, stderr)
}

func study[F mesh.Float](ctx context.Context, o options, stdout, stderr io.Writer) error {
	if o.out != "" {
		if err := cli.MakeFolder(o.out, pictureNames...); err != nil {
			return err
		}
	}
	levels := make([]level[F], o.levels)
	for k := range levels {
		if err := levels[k].solve(ctx, o, 8<<k, stderr); err != nil {
			return fmt.Errorf("at H = 1/%d: %w", 8<<k, err)
		}
	}
	if err := printTables(stdout, o, levels); err != nil || o.out == "" {
		return err
	}
	if err := draw(ctx, o.out, levels); err != nil {
		return err
	}
	_, err := fmt.Fprintf(stdout, "\nThe pictures are in %s.\n", o.out)
	return err
}
