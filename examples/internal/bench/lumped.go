package main

import (
	"context"
	"fmt"
	"math"
	"os/exec"
	"regexp"
	"runtime"
	"strconv"

	"github.com/swell/swell/internal/simd"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave"
)

// lumpedSteps returns the unknowns of degree 4 on a square of cells whose triangles are cut into
// parts² each, and the time of a step in which waves are everywhere.
func lumpedSteps[F mesh.Float](ctx context.Context, cells, parts, steps int) (figures, error) {
	m, err := mesh.Rectangle(mesh.Point[F]{}, mesh.Point[F]{X: F(cells), Y: F(cells)}, cells, cells)
	if err != nil {
		return nil, err
	}
	model, err := wave.NewModel(ctx, m, wave.Setup[F]{Space: wave.Lumped, Size: 1.42 / float64(parts)})
	if err != nil {
		return nil, err
	}
	ripples := func(p mesh.Point[F]) F { return F(math.Sin(float64(p.X + 2*p.Y))) }
	result, err := model.Run(ctx, wave.Problem[F]{End: float64(steps) * model.Info().Step, Steps: steps, Initial: ripples})
	if err != nil {
		return nil, err
	}
	return figures{unknownCount: float64(model.Info().Unknowns), stepTime: result.Timing.Steps.Seconds() / float64(steps-1)}, nil
}

func (v variant) lumpedSteps(ctx context.Context, cells, parts, steps int) (figures, error) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(v.cores))
	defer simd.Limit(v.kernels)()
	if v.numbers == "float32" {
		return lumpedSteps[float32](ctx, cells, parts, steps)
	}
	return lumpedSteps[float64](ctx, cells, parts, steps)
}

// lumpedBytes is what a step must move for each unknown in float32. The first product reads y and the
// weight and writes z, and the second reads z and the weight and updates y and v. A write reads too.
const lumpedBytes = 10 * 4

func (b *bench) elements(ctx context.Context) error {
	usual := variant{runtime.GOMAXPROCS(0), simd.Level(), "float32"}
	variants := []variant{usual, {usual.cores, usual.kernels, "float64"}, {1, usual.kernels, "float32"}}
	for _, level := range simd.Levels()[:len(simd.Levels())-1] {
		variants = append(variants, variant{usual.cores, level, "float32"})
	}
	b.say("Steps of degree 4 with waves everywhere, on triangles cut into 25. A step has two products.")
	b.table("Cores", "Kernels", "Precision", "Unknowns", "Unknowns times products a second", "Time over the first")
	rate := func(x float64) string { return number(x/1e9, " G") }
	var measured []figures
	for _, v := range variants {
		f, err := b.best(func() (figures, error) { return v.lumpedSteps(ctx, b.sized(30, 4), 5, 100) })
		if err != nil {
			return err
		}
		measured = append(measured, f)
		b.row(strconv.Itoa(v.cores), v.kernels, v.numbers, whole(f[unknownCount]), rate(2*f[unknownCount]/f[stepTime]), times(f[stepTime]/measured[0][stepTime]))
	}
	large, err := usual.lumpedSteps(ctx, b.sized(120, 8), 8, 30)
	if err != nil {
		return err
	}
	runtime.GC()
	bandwidth := b.readRate(b.sized(2e9, 2e7))
	b.table("Measure", "swell", "Must", "Goal", "Result")
	b.judge("Unknowns times products a second", rate, 2*measured[0][unknownCount]/measured[0][stepTime], target{1.3e9, 3e9})
	b.judge("float64's time over float32's", times, measured[1][stepTime]/measured[0][stepTime], target{2.2, 1.8})
	b.judge(fmt.Sprintf("The rate at %.0f unknowns", large[unknownCount]), rate, 2*large[unknownCount]/large[stepTime], target{})
	b.judge(fmt.Sprintf("Its %d bytes an unknown, as a share of %s", lumpedBytes, number(bandwidth/1e9, " GB/s")), percent,
		lumpedBytes*large[unknownCount]/large[stepTime]/bandwidth, target{0.6, 0.85})
	return nil
}

// growth runs ever larger boxes as whole processes. Two sides are driven, which makes every
// part of them a source, so that products skip nothing.
func (b *bench) growth(ctx context.Context) error {
	b.say("examples/simulate in float32 for 6 periods, on a square with two driven sides and two open ones.")
	b.table("Side in wavelengths", "Unknowns", "Steps", "Whole process", "For an unknown and a step", "Peak memory", "For an unknown")
	for _, side := range []float64{37, 117, 370}[:b.sized(3, 1)] {
		args := []string{"-box", fmt.Sprintf("0,0,%g,%g", side, side), "-boundary", "open", "-drive", "top", "-boundary", "top=neumann", "-drive", "bottom", "-boundary", "bottom=neumann"}
		args = append(args, "-frequency", "1", "-end", "6", "-receiver", "1,1", "-precision", "float32", "-out", b.scratch)
		out, f, err := execute(ctx, exec.CommandContext(ctx, b.file("simulate"), args...))
		if err != nil {
			return err
		}
		printed := func(name string) (x float64) {
			if match := regexp.MustCompile(`(?m)^` + name + ` +(\d+)`).FindSubmatch(out); match != nil {
				x, _ = strconv.ParseFloat(string(match[1]), 64) // The pattern admits digits only.
			}
			return x
		}
		unknowns, steps := printed("unknowns"), printed("steps")
		b.row(fmt.Sprint(side), whole(unknowns), whole(steps), seconds(f[wholeTime]), number(1e9*f[wholeTime]/unknowns/steps, " ns"),
			megabytes(f[peakBytes]), number(f[peakBytes]/unknowns, " bytes"))
	}
	return nil
}

// hall times a hall with 48 square pillars by phase.
func (b *bench) hall(ctx context.Context) error {
	m, err := newHall(b.sized(8, 2), b.sized(6, 1))
	if err != nil {
		return err
	}
	b.table("Unknowns", "Corners", "Triangles", "In zones", "Steps", "Mesh", "Elements and zones", "Factoring the zones", "Stepping")
	const frequency, end = 343, 0.12
	model, err := wave.NewModel(ctx, m, wave.Setup[float32]{
		Tolerance: 0.01, Frequency: frequency, Duration: end, Physics: wave.Sound, Speed: wave.Property[float32]{wave.Elsewhere: wave.Constant[float32](343)},
	})
	if err != nil {
		return err
	}
	result, err := model.Run(ctx, wave.Problem[float32]{End: end, Sources: []wave.Source[float32]{{At: mesh.Point[float32]{X: 5.2, Y: 4.6}, Signal: wave.Ricker(frequency)}}})
	if err != nil {
		return err
	}
	i := model.Info()
	b.row(strconv.Itoa(i.Unknowns), strconv.Itoa(len(i.Corners)), strconv.Itoa(len(i.Mesh.Fine().Triangles())), strconv.Itoa(i.ZonedTriangles), strconv.Itoa(len(result.Times)-1),
		seconds(i.Timing.Mesh.Seconds()), seconds(i.Timing.Assembly.Seconds()), seconds(i.Timing.Integrator.Seconds()), seconds(result.Timing.Steps.Seconds()))
	return nil
}

// newHall returns bays of 5 m by 5 m, each with a pillar of 1 m in its middle.
func newHall(columns, rows int) (*mesh.Mesh[float32], error) {
	grid, err := mesh.Rectangle(mesh.Point[float32]{}, mesh.Point[float32]{X: float32(5 * columns), Y: float32(5 * rows)}, 5*columns, 5*rows)
	if err != nil {
		return nil, err
	}
	var triangles [][3]int32
	for t, z := range grid.Triangles() {
		if c := grid.Centroid(int32(t)); int(c.X)%5 != 2 || int(c.Y)%5 != 2 {
			triangles = append(triangles, z)
		}
	}
	return mesh.New(grid.Vertices(), triangles)
}
