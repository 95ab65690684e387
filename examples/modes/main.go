// Modes finds the lowest eigenmodes of a Gmsh mesh or a box: the solutions of −∇·(ρc²∇u) = ω²ρu for
// shear waves, or of −∇·(∇u/ρ) = ω²u/(ρc²) for sound, or the vibrations of a solid.
package main

import (
	"context"
	"io"

	"github.com/swell/swell/examples/internal/cli"
)

const help = `
modes finds the lowest eigenmodes of a Gmsh mesh. It prints their eigenvalues ω² and
frequencies, and draws them. A GROUP is a physical group's name or tag.

  modes -mesh testdata/lshape.msh -boundary dirichlet -tolerance 0.001 -count 5
  modes -box 0,0,10,1 -physics elastic -speed 1.8 -shear-speed 1 -boundary left=dirichlet
`

// maxCount is past what the eigensolver, which keeps every mode orthogonal to every
// other, can do in reasonable time.
const maxCount = 10_000

// boxTolerance is the default for a box, whose own triangles are too wide to keep, and for a solid.
const boxTolerance = 0.001

func main() { cli.Main("modes", run) }

func run(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	count := 6
	flags := cli.NewFlags("modes", help)
	domain := flags.Domain("keep the mesh", " (default 0.001 for a box or a solid; a mesh is otherwise used as it is)")
	flags.Lookup("boundary").Usage = "`[GROUP=]KIND` of the boundary: neumann (default), dirichlet; repeatable"
	flags.Count(&count, "count", 1, maxCount, "find `N` modes")
	asJSON := flags.Bool("json", false, "print JSON instead of a table")
	out := flags.String("out", "out", "`folder` for the pictures and modes.vtu, or empty for none")
	if err := flags.Parse(args, stdout); err != nil {
		return err
	}
	m, setup, err := cli.Load[float64](domain)
	if err != nil {
		return err
	}
	if (domain.IsBox() || domain.IsSolid()) && setup.Size == 0 && setup.Tolerance == 0 && setup.Degree != 1 {
		setup.Tolerance = boxTolerance
	}
	if *out != "" {
		if err := cli.MakeFolder(*out, resultNames(count)...); err != nil {
			return err
		}
	}

	bar := cli.NewProgress(stderr, "basis")
	setup.Progress = bar.Update
	var modes []mode
	var warnings []string
	if domain.IsSolid() {
		modes, warnings, err = solidModes(ctx, m, cli.SolidOf[float64](domain).Setup(setup), count)
	} else {
		modes, warnings, err = scalarModes(ctx, m, setup, count)
	}
	bar.Close()
	if err != nil {
		return cli.InFlagTerms(err)
	}
	cli.WarnOfInput(stderr, domain, m, setup)
	cli.Warn(stderr, warnings...)

	report := printTable
	if *asJSON {
		report = printJSON
	}
	if err := report(stdout, modes); err != nil || *out == "" {
		return err
	}
	return save(ctx, *out, modes, stderr)
}
