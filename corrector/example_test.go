package corrector_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"gonum.org/v1/gonum/mat"

	"github.com/swell/swell/corrector"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/nvb"
)

// The corrected space of an L-shape has one function for each coarse vertex,
// however deep the fine mesh goes at the corner.
func ExampleNew() {
	ctx := context.Background()
	corner := nvb.Corner{Vertex: 0, Exponent: 2.0 / 3}
	graded, err := nvb.Threshold(ctx, mesh.LShape[float64](), 0.25, []nvb.Corner{corner}, nvb.Limits{})
	if err != nil {
		log.Fatal(err)
	}
	space, err := corrector.New(ctx, graded.Mesh, corrector.Settings[float64]{
		Dirichlet: graded.Mesh.Coarse().BoundaryEdges(),
	})
	if err != nil {
		log.Fatal(err)
	}
	functions, vertices := space.Basis().Dims()
	fmt.Println(functions, "basis functions on", vertices, "fine vertices")
	// Output: 65 basis functions on 322 fine vertices
}

// A saved basis loads only for the mesh and the settings that it was computed for.
func ExampleLoad() {
	ctx := context.Background()
	b, err := nvb.Split(ctx, mesh.LShape[float64](), 2, nvb.Limits{})
	if err != nil {
		log.Fatal(err)
	}
	space, err := corrector.New(ctx, b, corrector.Settings[float64]{})
	if err != nil {
		log.Fatal(err)
	}
	dir, err := os.MkdirTemp("", "basis")
	if err != nil {
		log.Fatal(err)
	}
	path := filepath.Join(dir, "basis.npz")
	if err := space.Save(ctx, path); err != nil {
		log.Fatal(err)
	}

	loaded, err := corrector.Load(ctx, path, b, corrector.Settings[float64]{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("same basis:", mat.Equal(loaded.Basis(), space.Basis()))
	_, err = corrector.Load(ctx, path, b, corrector.Settings[float64]{Oversampling: new(3)})
	fmt.Println("refused for other settings:", errors.Is(err, corrector.ErrMismatch))

	if err := os.RemoveAll(dir); err != nil {
		log.Fatal(err)
	}
	// Output:
	// same basis: true
	// refused for other settings: true
}

// gonumSolver solves each patch by dense LU.
type gonumSolver struct{}

func (gonumSolver) Solve(_ context.Context, p *corrector.Patch[float64], eta [][]float64) (int, error) {
	constraints, n := p.Constraint.Dims()
	size := n + constraints
	saddle := mat.NewDense(size, size, nil)
	saddle.Copy(p.Stiffness)
	if constraints > 0 {
		saddle.Slice(n, size, 0, n).(*mat.Dense).Copy(p.Constraint)
		saddle.Slice(0, n, n, size).(*mat.Dense).Copy(p.Constraint.T())
	}
	var lu mat.LU
	lu.Factorize(saddle)
	for k, load := range p.Loads {
		x := mat.NewVecDense(size, nil)
		copy(x.RawVector().Data, load)
		if err := lu.SolveVecTo(x, false, x); err != nil {
			return 0, err
		}
		copy(eta[k], x.RawVector().Data)
	}
	return 0, nil
}

// Any type with a Solve method can take over the patch problems.
func ExampleCorrector() {
	ctx := context.Background()
	b, err := nvb.Split(ctx, mesh.LShape[float64](), 2, nvb.Limits{})
	if err != nil {
		log.Fatal(err)
	}
	builtIn, err := corrector.New(ctx, b, corrector.Settings[float64]{})
	if err != nil {
		log.Fatal(err)
	}
	own, err := corrector.New(ctx, b, corrector.Settings[float64]{Corrector: gonumSolver{}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("patches:", own.Stats().Solved)
	fmt.Println("same basis:", mat.EqualApprox(own.Basis(), builtIn.Basis(), 1e-10))
	// Output:
	// patches: 6
	// same basis: true
}
