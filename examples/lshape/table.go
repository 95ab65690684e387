package main

import (
	"fmt"
	"io"
	"math"
	"text/tabwriter"

	"github.com/swell/swell/mesh"
)

func printTables[F mesh.Float](stdout io.Writer, o options, levels []level[F]) error {
	w := tabwriter.NewWriter(stdout, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintf(w, "L-shape: %s problem, %s integrator, %s solver, oversampling %d, %T\n",
		o.problem, o.integrator, o.solver, o.oversampling, F(0))
	fmt.Fprintln(w, "\nCoarse space (the corner limits the rates to 2/3 and 4/3)")
	printErrors(w, levels, func(l level[F]) outcome[F] { return l.coarse })
	fmt.Fprintln(w, "\nCorrected space (the best rates are 1 and 2)")
	printErrors(w, levels, func(l level[F]) outcome[F] { return l.corrected })
	fmt.Fprintln(w, "\nStable time step")
	printSteps(w, levels)
	return w.Flush()
}

func printErrors[F mesh.Float](w io.Writer, levels []level[F], pick func(level[F]) outcome[F]) {
	fmt.Fprintln(w, "H\tunknowns\tH1 error\trate\tL2 error\trate\tsteps\toffline\tonline\t")
	for k, l := range levels {
		o := pick(l)
		e, h1Rate, l2Rate := o.result.Error, "-", "-"
		if k > 0 {
			before := pick(levels[k-1]).result.Error
			h1Rate, l2Rate = rate(before.H1, e.H1), rate(before.L2, e.L2)
		}
		fmt.Fprintf(w, "1/%d\t%d\t%.4e\t%s\t%.4e\t%s\t%d\t%.3fs\t%.3fs\t\n", l.cells, o.model.Info().Unknowns,
			e.H1, h1Rate, e.L2, l2Rate, len(o.result.Times)-1, o.offline.Seconds(), o.online.Seconds())
	}
}

// rate formats the order of convergence between the errors at 2H and at H.
func rate(before, after float64) string { return fmt.Sprintf("%.2f", math.Log2(before/after)) }

func printSteps[F mesh.Float](w io.Writer, levels []level[F]) {
	fmt.Fprintln(w, "H\tfine vertices\tcoarse\tcorrected\tgraded mesh\t")
	for _, l := range levels {
		fmt.Fprintf(w, "1/%d\t%d\t%s\t%s\t%s\t\n", l.cells, len(l.meshes().Fine().Vertices()),
			step(l.coarse.model.Info().StableStep), step(l.corrected.model.Info().StableStep), step(l.gradedStep))
	}
	last := levels[len(levels)-1]
	if !math.IsInf(last.gradedStep, 1) {
		fmt.Fprintf(w, "\nAt H = 1/%d, the graded mesh would need %.0f steps for each stable step of the corrected space.\n",
			last.cells, last.corrected.model.Info().StableStep/last.gradedStep)
	}
}

func step(stable float64) string {
	if math.IsInf(stable, 1) {
		return "any"
	}
	return fmt.Sprintf("%.3e", stable)
}
