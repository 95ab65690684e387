package assembly_test

import (
	"context"
	"fmt"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/nvb"
)

// Poisson's equation -Δu = 1 on the L-shape, with u = 0 on the boundary. The
// integral of the exact solution is 0.01338. Errors go unchecked for brevity.
func Example() {
	ctx := context.Background()
	refined, _ := nvb.ToSize(ctx, mesh.LShape[float64](), 0.03, nvb.Limits{})
	m := refined.Fine()

	space, _ := assembly.NewLagrange(m, 3)
	a, _ := assembly.Stiffness(ctx, space, nil)
	b, _ := assembly.Load(ctx, space, nil, assembly.Region{})
	walls, _ := space.Dirichlet(m.BoundaryEdges(), nil)
	x, _ := assembly.Solve(ctx, a, b, walls)

	u := assembly.NewFunction(space, x)
	integral, _ := u.Integral(ctx, assembly.Region{}, func(u assembly.Value[float64], _ assembly.Site[float64]) float64 {
		return u.U
	})
	fmt.Printf("%d unknowns, ∫u = %.5f\n", space.Dim(), integral)
	// Output: 28033 unknowns, ∫u = 0.01338
}

// Convection and diffusion, -Δu + 2 ∂u/∂x = 0, from u = 0 on the left to u = 1 on
// the right. The exact solution is (e²ˣ - 1)/(e² - 1), which is 0.26894 at x = ½.
func ExampleBilinear() {
	type point = mesh.Point[float64]
	ctx := context.Background()
	m, _ := mesh.Rectangle(point{}, point{X: 1, Y: 1}, 8, 8)
	left, _ := m.Select(1, "left")
	right, _ := m.Select(1, "right")

	space, _ := assembly.NewLagrange(m, 3)
	a, _ := assembly.Bilinear(ctx, space, assembly.Region{}, func(u, v assembly.Value[float64], _ assembly.Site[float64]) float64 {
		return u.Dx*v.Dx + u.Dy*v.Dy + 2*u.Dx*v.U
	})
	ends, _ := space.Dirichlet(append(left, right...), func(p point) float64 { return p.X })
	x, _ := assembly.Solve(ctx, a, make([]float64, space.Dim()), ends)

	values, _ := assembly.NewFunction(space, x).At(ctx, []point{{X: 0.5, Y: 0.5}})
	fmt.Printf("%.5f\n", values[0].U)
	// Output: 0.26894
}

// A unit square in plane strain, with λ = μ = 1, is pulled to the right by a unit
// traction. It slides along its left and bottom sides, so it stretches by 3/8 and
// narrows by 1/8.
func ExampleVectorSpace() {
	type (
		point = mesh.Point[float64]
		value = assembly.Value[float64]
		site  = assembly.Site[float64]
	)
	const lambda, mu = 1, 1
	ctx := context.Background()
	m, _ := mesh.Rectangle(point{}, point{X: 1, Y: 1}, 4, 4)
	left, _ := m.Select(1, "left")
	right, _ := m.Select(1, "right")
	bottom, _ := m.Select(1, "bottom")

	scalar, _ := assembly.NewLagrange(m, 2)
	space, _ := assembly.NewVectorSpace(scalar, 2)
	a, _ := space.Bilinear(ctx, assembly.Region{}, func(u, v []value, _ site) float64 {
		return lambda*(u[0].Dx+u[1].Dy)*(v[0].Dx+v[1].Dy) +
			2*mu*(u[0].Dx*v[0].Dx+u[1].Dy*v[1].Dy) + mu*(u[0].Dy+u[1].Dx)*(v[0].Dy+v[1].Dx)
	})
	b, _ := space.Linear(ctx, assembly.Region{Edges: right}, func(v []value, _ site) float64 { return v[0].U })
	fixedX, _ := space.Dirichlet(left, nil, 0)
	fixedY, _ := space.Dirichlet(bottom, nil, 1)
	x, _ := assembly.Solve(ctx, a, b, fixedX.Join(fixedY))

	for _, component := range space.Functions(x) {
		values, _ := component.At(ctx, []point{{X: 1, Y: 1}})
		fmt.Printf("%.4f\n", values[0].U)
	}
	// Output:
	// 0.3750
	// -0.1250
}
