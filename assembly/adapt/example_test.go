package adapt_test

import (
	"context"
	"fmt"
	"log"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/assembly/adapt"
	"github.com/swell/swell/mesh"
)

// Poisson's equation -Δu = 1 on the L-shape, with u = 0 on the boundary. The
// exact solution has ‖∇u‖² = 0.01337974.
func Example() {
	ctx, m := context.Background(), mesh.LShape[float64]()
	result, err := adapt.Solve(ctx, m, adapt.Problem[float64]{
		Source:    func(int32, mesh.Point[float64]) float64 { return 1 },
		Dirichlet: m.BoundaryEdges(),
	}, adapt.Settings[float64]{Degree: 3, Tolerance: 5e-5})
	if err != nil {
		log.Fatal(err)
	}
	norms, err := result.Solution.Error(ctx, nil, assembly.Region{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("‖∇u‖² = %.8f\n", norms.H1Semi*norms.H1Semi)
	// Output: ‖∇u‖² = 0.01337974
}
