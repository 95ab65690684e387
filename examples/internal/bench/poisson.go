package main

import (
	"context"
	_ "embed"
	"fmt"
	"math"
	"strconv"
	"time"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/mesh"
)

//go:embed poisson.edp
var poissonScript []byte

// centreValue is u(½, ½) for −Δu = 1 on the unit square, from its Fourier series.
const centreValue = 0.07367135328151382

// A poissonCase is that problem on cells × cells squares of two triangles each.
type poissonCase struct{ degree, cells int }

func (b *bench) poisson(ctx context.Context) error {
	nodes, compared := b.sized(1000, 100), b.installed(freeFEM)
	b.say("−Δu = 1 on the unit square with %d unknowns; FreeFEM solves by CHOLMOD (poisson.edp). Assembly covers the space, "+
		"the matrix and the load. The whole adds the mesh and the solve, and for FreeFEM its start.", (nodes+1)*(nodes+1))
	b.comparison("FreeFEM")
	for _, c := range []poissonCase{{1, nodes}, {2, nodes / 2}} {
		ours, err := b.best(func() (figures, error) { return c.solve(ctx) })
		var theirs figures
		if err == nil && compared {
			theirs, err = b.best(func() (figures, error) { return c.solveInFreeFEM(ctx, b) })
		}
		if err != nil {
			return err
		}
		b.compare(fmt.Sprintf("P%d assembly", c.degree), seconds, ours.of(assemblyTime), theirs.of(assemblyTime), target{must: 5})
		b.compare(fmt.Sprintf("P%d whole", c.degree), seconds, ours.of(wholeTime), theirs.of(wholeTime), target{must: 1})
	}
	return nil
}

func (c poissonCase) solve(ctx context.Context) (figures, error) {
	start := time.Now()
	m, err := mesh.Rectangle(mesh.Point[float64]{}, mesh.Point[float64]{X: 1, Y: 1}, c.cells, c.cells)
	if err != nil {
		return nil, err
	}
	meshed := time.Now()
	space, err := assembly.NewLagrange(m, c.degree)
	if err != nil {
		return nil, err
	}
	a, err := assembly.Stiffness(ctx, space, nil)
	if err != nil {
		return nil, err
	}
	load, err := assembly.Load(ctx, space, nil, assembly.Region{Degree: c.degree})
	if err != nil {
		return nil, err
	}
	sides, err := space.Dirichlet(m.BoundaryEdges(), nil)
	if err != nil {
		return nil, err
	}
	f := figures{assemblyTime: since(meshed)}
	x, err := assembly.Solve(ctx, a, load, sides)
	if err != nil {
		return nil, err
	}
	f[wholeTime] = since(start)
	centre, err := assembly.NewFunction(space, x).At(ctx, []mesh.Point[float64]{{X: 0.5, Y: 0.5}})
	if err != nil {
		return nil, err
	}
	return f, c.verify("swell", centre[0].U)
}

func (c poissonCase) solveInFreeFEM(ctx context.Context, b *bench) (figures, error) {
	printed, f, err := b.runFreeFEM(ctx, poissonScript, strconv.Itoa(c.degree), strconv.Itoa(c.cells))
	if err != nil {
		return nil, err
	}
	var spent, centre float64
	if _, err := fmt.Sscan(string(printed), &spent, &centre); err != nil {
		return nil, fmt.Errorf("poisson.edp printed %.200q: %w", printed, err)
	}
	f[assemblyTime] = spent
	return f, c.verify("FreeFEM", centre)
}

// verify allows the centre an error of second order in the width of a cell.
func (c poissonCase) verify(solver string, centre float64) error {
	if math.Abs(centre-centreValue) < 0.1/float64(c.cells*c.cells) {
		return nil
	}
	return fmt.Errorf("%s's P%d solution is %.10g at the centre, and should be %.10g", solver, c.degree, centre, centreValue)
}
