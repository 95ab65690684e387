package elastic

import (
	"context"
	"maps"
	"math"
	"slices"

	"github.com/swell/swell/internal/base/compiled"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/fem/lumped"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/linalg/eigen"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave"
	"github.com/swell/swell/wave/internal/fault"
	"github.com/swell/swell/wave/internal/front"
	"github.com/swell/swell/wave/internal/medium"
	"github.com/swell/swell/wave/internal/sizing"
	"github.com/swell/swell/wave/internal/zoned"
)

// An Eigenproblem asks for the free vibrations of a solid.
type Eigenproblem struct {
	// Count is the number of modes.
	Count int
	// Near, if not nil, asks for the eigenvalues nearest to it and not the lowest.
	Near *float64
}

// A Mode is a vibration, whose eigenvalue is the square of its angular frequency.
type Mode[F mesh.Float] struct {
	Eigenvalue float64
	Shape      [2]assembly.Function[F]
}

// A Spectrum is the solution of an [Eigenproblem].
type Spectrum[F mesh.Float] struct {
	// Modes ascend and repeat by their multiplicity. Their shapes are orthonormal in ∫ ρ u·v.
	// A body that is nowhere clamped starts with three rigid motions, of eigenvalue zero.
	Modes []Mode[F]
	// Warnings tell of accuracy that the mesh could not give.
	Warnings []string
}

// Modes returns eigenmodes of the setup on m, whose sides must be free or clamped, and which must
// have no Damping or Duration. A Tolerance bounds the relative error of the frequencies, and roughly
// that of the shapes; Frequency is then the highest that is expected, and may be left out.
//
// The error is one that [NewModel] could give, or wraps [assembly.ErrNotConverged].
func Modes[F mesh.Float](ctx context.Context, m *mesh.Mesh[F], s Setup[F], e Eigenproblem) (*Spectrum[F], error) {
	return compiled.Like(Modes[F], compiledModes)(ctx, m, s, e)
}

func findModes[F mesh.Float](ctx context.Context, m *mesh.Mesh[F], s Setup[F], e Eigenproblem) (*Spectrum[F], error) {
	for _, key := range slices.Sorted(maps.Keys(s.Boundary)) {
		if kind := s.Boundary[key]; kind == wave.Absorbing || kind == wave.Open {
			return nil, fault.Invalid("boundary %q is %v, and modes need one that keeps energy; make it neumann or dirichlet", key, kind)
		}
	}
	switch {
	case e.Count < 1:
		return nil, fault.Invalid("Count is %d; it must be 1 or more", e.Count)
	case e.Near != nil && !num.Finite(*e.Near):
		return nil, fault.Invalid("Near is %v", *e.Near)
	case len(s.Damping) > 0 || s.Duration != 0:
		return nil, fault.Invalid("modes have no Damping or Duration")
	}
	p, err := planSetup(ctx, s, m)
	if err != nil {
		return nil, err
	}
	spectrum := new(Spectrum[F])
	warnings, err := front.ResolveModes(s.goal(), e.Count, e.Near, p.Crossings.Area, func(g front.Goal) (float64, error) {
		layout, err := front.LayOut(ctx, m, p, g)
		if err != nil {
			return 0, err
		}
		spectrum.Warnings = layout.Warnings
		if spectrum.Modes, err = solveModes(ctx, layout, e, g.Limits); err != nil {
			return 0, err
		}
		return spectrum.Modes[e.Count-1].Eigenvalue, nil
	})
	if err != nil {
		return nil, err
	}
	spectrum.Warnings = append(spectrum.Warnings, warnings...)
	return spectrum, nil
}

// solveModes finds the modes on the mesh of a layout.
func solveModes[F mesh.Float](ctx context.Context, l sizing.Layout[F], e Eigenproblem, limits front.Limits) ([]Mode[F], error) {
	space, err := assembly.NewLumped(l.Mesh, l.Degree)
	if err != nil {
		return nil, err
	}
	sides, err := medium.FindSides(l.Mesh, l.Whole.Boundary)
	if err != nil {
		return nil, err
	}
	u := lumped.Numbering{Nodes: space.Dim(), Components: 2, TriangleNodes: space.TriangleNodes}
	free := csr.Complement(u.Len(), zoned.EdgeUnknowns(u, l.Mesh, l.Degree, sides[medium.Dirichlet]))
	if e.Count > len(free) {
		return nil, fault.Invalid("%d modes are asked of %d unknowns; choose a smaller size", e.Count, len(free))
	}
	if err := limits.CheckModes(e.Count, u.Len()); err != nil {
		return nil, err
	}
	stiffness, mass, err := assemble(ctx, space, u, l)
	if err != nil {
		return nil, err
	}
	settings := eigen.Settings{Count: e.Count, Lowest: e.Near == nil}
	if e.Near != nil {
		settings.Shift = *e.Near
	}
	values, vectors, err := eigen.Nearest(ctx, stiffness.Submatrix(free, free), mass.Submatrix(free, free), settings)
	if err != nil {
		return nil, front.MarkEigen(ctx, err)
	}
	modes, x := make([]Mode[F], len(values)), make([]F, u.Len())
	for k, vector := range vectors {
		for j, i := range free {
			x[i] = F(vector[j])
		}
		modes[k] = Mode[F]{values[k], components(modes[k].Shape, space, x)}
		if values[k] < 0 || isRigid(space, x) {
			modes[k].Eigenvalue = 0 // A square root would turn its rounding error into a plausible frequency.
		}
	}
	return modes, nil
}

// isRigid reports whether a displacement keeps the distances between the nodes and the vertices of each
// triangle, but for the rounding of its values and of their places.
func isRigid[F mesh.Float](space *assembly.Lagrange[F], x []F) bool {
	m := space.Mesh()
	lo, hi := m.Bounds()
	size := float64(max(slices.Max(x), -slices.Min(x)))
	allowed := max(1e-7, 10*num.Eps[F]()) * size
	for t := range int32(len(m.Triangles())) {
		nodes := space.TriangleNodes(t)
		for a, i := range nodes {
			j := nodes[(a+1)%3]
			dx, dy := space.Nodes()[i].Sub(space.Nodes()[j])
			stretch := dx*float64(x[2*i]-x[2*j]) + dy*float64(x[2*i+1]-x[2*j+1])
			if math.Abs(stretch) > allowed*math.Hypot(dx, dy)*(1+lo.Distance(mesh.Point[F]{})/lo.Distance(hi)) {
				return false
			}
		}
	}
	return true
}

// assemble returns the stiffness and the whole mass matrix. They are in float64 for either precision,
// since rounding their entries would give energy to rigid motions.
func assemble[F mesh.Float](ctx context.Context, space *assembly.Lagrange[F], u lumped.Numbering, l sizing.Layout[F]) (stiffness, mass *csr.Matrix[float64], _ error) {
	md, err := medium.New(l.Mesh, l.Whole.Material)
	if err != nil {
		return nil, nil, err
	}
	pressure := lumped.Coefficient[F]{At: md.Stiffness(), Uniform: md.Uniform, Tolerance: max(l.Budget/4, 30*num.Eps[F]())}
	elements, err := lumped.NewElastic(ctx, l.Mesh, l.Degree, pressure, md.Shear())
	if err != nil {
		return nil, nil, md.Explain(err)
	}
	scalar, err := assembly.Mass(ctx, space, md.Mass())
	if err != nil {
		return nil, nil, md.Explain(err)
	}
	var moduli, densities csr.Triplets[float64]
	n := elements.Unknowns()
	local := make([]float64, n*n)
	for t := range int32(len(l.Mesh.Triangles())) {
		elements.Matrix(local, t)
		unknown := func(a int) int32 { return u.Unknown(u.TriangleNodes(t)[a%(n/2)], a/(n/2)) }
		for k, value := range local {
			moduli.Add(unknown(k/n), unknown(k%n), value)
		}
	}
	(*csr.Matrix[F])(scalar).Each(func(i, j int32, value F) {
		for c := range u.Components {
			densities.Add(u.Unknown(i, c), u.Unknown(j, c), float64(value))
		}
	})
	return moduli.Matrix(u.Len(), u.Len()), densities.Matrix(u.Len(), u.Len()), nil
}
