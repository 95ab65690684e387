package harmonic

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/fem/geometry"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/linalg/csym"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/internal/fault"
	"github.com/swell/swell/wave/internal/medium"
	"github.com/swell/swell/wave/internal/plan"
)

// A forcing is a load on a discretization. The unknown is the field less the incident waves, so that
// its error is in proportion to what is scattered, however little that is.
type forcing[F mesh.Float] struct {
	*discretization[F]
	waves []PlaneWave
	// The sources and the fluxes give a sparse load. Values holds the data of the fixed unknowns.
	load     map[int32]complex128
	values   []complex128
	warnings []string
}

func (d *discretization[F]) newForcing(ctx context.Context, l Load[F]) (*forcing[F], error) {
	if len(l.PlaneWaves) > 0 && d.exterior == nil {
		return nil, needsExterior("a plane wave", d.noExterior)
	}
	f := &forcing[F]{discretization: d, waves: l.PlaneWaves, load: map[int32]complex128{}, values: make([]complex128, len(d.fixed))}
	for k, source := range l.Sources {
		row, err := d.probe(source.At)
		if err != nil {
			return nil, fmt.Errorf("source %d of %d: %w", k+1, len(l.Sources), err)
		}
		for p, node := range row.Col {
			f.load[node] += scaled(row.Val[p], source.Amplitude)
		}
		if d.held(row) {
			f.warnings = append(f.warnings, fmt.Sprintf("the source at %v lies on a Dirichlet side, so it sends nothing; move it inside, or make the side Neumann", source.At))
		}
	}
	if err := f.addBoundary(l.Boundary); err != nil || !f.hasValues() {
		return f, err
	}
	return f, f.projectValues(ctx)
}

func (f *forcing[F]) hasValues() bool {
	return slices.ContainsFunc(f.values, func(v complex128) bool { return v != 0 })
}

// projectValues turns the moments of the Dirichlet data into the values of their projection. Where the
// data jump, as at the rim of a piston, values at the nodes would widen it by part of an edge.
func (f *forcing[F]) projectValues(ctx context.Context) error {
	var mass csr.Triplets[float64]
	f.alongEdges(f.sides[medium.Dirichlet], func(s *site[F]) {
		for a, i := range s.nodes {
			for b, j := range s.nodes {
				mass.Add(placeOf(f.fixed, i), placeOf(f.fixed, j), s.weight*(s.values[a]*s.values[b]))
			}
		}
	})
	var solver csym.Solver
	if err := solver.Factor(ctx, []*matrix{mass.Matrix(len(f.fixed), len(f.fixed))}, []complex128{1}); err != nil {
		return err
	}
	return solver.Solve(ctx, f.values)
}

func needsExterior(what, reason string) error {
	return fault.Invalid("%s needs a mesh that is open all round in a uniform medium, but %s", what, reason)
}

// probe returns the row that gives the value at p.
func (d *discretization[F]) probe(p mesh.Point[F]) (*matrix, error) {
	p, err := plan.PlaceOnCurves(d.Mesh, d.given, p)
	if err != nil {
		return nil, err
	}
	row, err := assembly.Probe(d.space, []mesh.Point[F]{p})
	if err != nil {
		return nil, err
	}
	return csr.Convert[float64]((*csr.Matrix[F])(row)), nil
}

// held reports whether a probe sees next to nothing but fixed unknowns.
func (d *discretization[F]) held(row *matrix) bool {
	var free float64
	for p, node := range row.Col {
		if !contains(d.fixed, node) {
			free += math.Abs(row.Val[p])
		}
	}
	return free < 1e-4
}

// addBoundary adds the fluxes to the load, and the moments of the Dirichlet data to the values. The data
// end with the domain, and do not go on into the layer.
func (f *forcing[F]) addBoundary(data map[string]func(mesh.Point[F]) complex128) (err error) {
	if len(data) == 0 {
		return nil
	}
	keys := medium.NamedKeys(data)
	owner, err := medium.Assign(f.Whole.Mesh, 1, keys, "boundary data", func(_, _, _ int32) bool { return false })
	if err != nil {
		return err
	}
	for _, key := range slices.Sorted(maps.Keys(data)) {
		covered := func(e int32) bool {
			t, _ := f.sideOf(e)
			return int(owner[e]) == slices.Index(keys, key) && f.inside(t) // the index of Elsewhere is Unassigned
		}
		held := where(f.sides[medium.Dirichlet], covered)
		others := where(slices.Concat(f.sides[medium.Neumann], f.sides[medium.Absorbing]), covered)
		switch count := len(held) + len(others); {
		case len(held) > 0 && len(others) > 0:
			return fault.Invalid("boundary data %q cover Dirichlet sides, where they are values, and others, where they are fluxes; give them by group", key)
		case count == 0, key != medium.Elsewhere && count < len(where(upTo(len(owner)), covered)):
			return fault.Invalid("boundary data %q cover an open side or run inside the domain, where there are none; make the side absorbing, or the line dirichlet", key)
		}
		at := func(p mesh.Point[F]) complex128 {
			value := data[key](p)
			if !isFinite(value) && err == nil {
				err = fault.Invalid("the boundary data %q are %v at %v", key, value, p)
			}
			return value
		}
		f.alongEdges(held, func(s *site[F]) { s.addTo(f.addMoment, at(s.at)) })
		f.alongEdges(others, func(s *site[F]) { s.addTo(f.addLoad, at(s.at)) })
	}
	return err
}

func (f *forcing[F]) addLoad(node int32, value complex128) { f.load[node] += value }

func (f *forcing[F]) addMoment(node int32, value complex128) {
	f.values[placeOf(f.fixed, node)] += value
}

// addTo passes on the site's share of ∫ flux v for each basis function v.
func (s *site[F]) addTo(add func(node int32, value complex128), flux complex128) {
	for a, node := range s.nodes {
		add(node, scaled(s.weight*s.values[a], flux))
	}
}

// incidentAt returns the incident field at p.
func (f *forcing[F]) incidentAt(at state, p mesh.Point[F]) complex128 {
	if len(f.waves) == 0 {
		return 0
	}
	u, _, _ := incident(f.waves, f.exterior.wavenumber(at), p)
	return u
}

// fixedValues returns the values of the fixed unknowns.
func (f *forcing[F]) fixedValues(at state) []complex128 {
	if len(f.waves) == 0 {
		return f.values
	}
	values, nodes := slices.Clone(f.values), f.space.Nodes()
	for k, node := range f.fixed {
		if int(node) < len(nodes) {
			values[k] -= f.incidentAt(at, nodes[node])
		}
	}
	return values
}

// steady returns the load of the sources and the fluxes, on all nodes.
func (f *forcing[F]) steady() []complex128 {
	b := make([]complex128, f.numbering.Nodes)
	for node, value := range f.load {
		b[node] = value
	}
	return b
}

// rightSide returns the right-hand side of the equations for the free unknowns.
func (f *forcing[F]) rightSide(s *system, at state) []complex128 {
	b := f.steady()
	if len(f.waves) > 0 {
		f.scatterAtWalls(b, at)
		f.scatterInside(b, at)
	}
	b, values := gather(b, f.free), f.fixedValues(at)
	for _, t := range s.terms {
		if t.coupling != nil {
			addProduct(b, -t.weight(at), t.coupling, values)
		}
	}
	return b
}

// scatterAtWalls adds ∮ (iωa u − κ₀ ∂u/∂n) v for the incident field u, where a is the absorption of a
// wall and κ₀ belongs to the exterior.
func (f *forcing[F]) scatterAtWalls(b []complex128, at state) {
	k, kappa := f.exterior.wavenumber(at), f.exterior.material[stiffnessForm]
	for _, kind := range [...]medium.Kind{medium.Neumann, medium.Absorbing} {
		f.alongEdges(f.sides[kind], func(s *site[F]) {
			if !f.inside(s.triangle) {
				return
			}
			u, dx, dy := incident(f.waves, k, s.at)
			flux := scaled(-kappa, scaled(s.nx, dx)+scaled(s.ny, dy))
			if kind == medium.Absorbing {
				flux += u * complex(0, 2*math.Pi*at.frequency*float64(f.medium.Absorption(s.edge, s.triangle, s.at)))
			}
			s.addTo(func(node int32, value complex128) { b[node] += value }, flux)
		})
	}
}

// scatterInside adds ∫ (ω²(m − m₀) + iω(d − d₀)) u v − (κ − κ₀) ∇u·∇v for the incident field u, where
// the medium differs from the exterior.
func (f *forcing[F]) scatterInside(b []complex128, at state) {
	k, outer, omega := f.exterior.wavenumber(at), f.exterior.material, 2*math.Pi*at.frequency
	rule, err := f.element.Inside(2*f.Degree + 4)
	if err != nil {
		panic(err) // there is a rule for every element
	}
	var g geometry.Triangle[F]
	for t := range int32(len(f.Mesh.Triangles())) {
		c, uniform := f.coefficientsAt(t, f.Mesh.Centroid(t)), f.medium.Uniform(t)
		if uniform && c == outer {
			continue
		}
		g.Follow(f.Mesh, t)
		for _, sample := range rule {
			p := g.Point(sample.Xi, sample.Eta)
			if !uniform {
				c = f.coefficientsAt(t, p)
			}
			u, ux, uy := incident(f.waves, k, p)
			weight := sample.Weight * g.Area()
			force, kappa := scaled(weight, u*(c.inertia(omega)-outer.inertia(omega))), weight*(c[stiffnessForm]-outer[stiffnessForm])
			for a, node := range f.numbering.TriangleNodes(t) {
				vx, vy := g.Gradient(sample.Shapes[a])
				b[node] += scaled(sample.Shapes[a].U, force) - scaled(kappa*vx, ux) - scaled(kappa*vy, uy)
			}
		}
	}
}

// field returns the parts of the whole field for the free unknowns x.
func (f *forcing[F]) field(at state, x []complex128) (re, im assembly.Function[F]) {
	all := make([]complex128, f.numbering.Nodes)
	for k, node := range f.free {
		all[node] = x[k]
	}
	for k, value := range f.fixedValues(at) {
		all[f.fixed[k]] = value
	}
	re = assembly.Function[F]{Space: f.space, Values: make([]F, f.space.Dim())}
	im = assembly.Function[F]{Space: f.space, Values: make([]F, f.space.Dim())}
	for i, p := range f.space.Nodes() {
		u := all[i] + f.incidentAt(at, p)
		re.Values[i], im.Values[i] = F(real(u)), F(imag(u))
	}
	return re, im
}
