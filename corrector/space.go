package corrector

import (
	"fmt"
	"slices"

	"github.com/swell/swell/internal/base/mark"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/mesh"
)

// DefaultOversampling suffices for the meshes of nvb.Grade.
const DefaultOversampling = 2

// ErrInvalid marks settings that are out of range or do not fit the mesh, and
// problems too ill-conditioned for the precision.
var ErrInvalid = mark.Input("invalid corrector settings")

// Settings describe a corrected space and how to compute it. The zero value
// gives κ = 1 and natural conditions on the whole boundary.
type Settings[F mesh.Float] struct {
	// Oversampling is the number of layers by which a patch extends its triangle,
	// such as new(3). Nil means DefaultOversampling.
	Oversampling *int
	// Dirichlet lists the coarse edges on which correctors vanish.
	Dirichlet []int32
	// Absorbing lists the coarse boundary edges that will carry a damping matrix.
	// The basis then includes their boundary correctors. Without those, an
	// absorbing side is of first order where its triangles are refined.
	Absorbing []int32
	// Kappa holds κ on each fine triangle, as assembly.Means gives it. Nil means 1.
	Kappa []F
	// Corrector solves the patches. Nil means the built-in direct solver, which
	// shares work between patches and is much the fastest.
	Corrector Corrector[F]
	// Progress, if not nil, is told of the patches done, on the caller's goroutine.
	Progress func(done, total int)
}

// A definition is all that a basis depends on.
type definition[F mesh.Float] inputs[F]

// inputs is a definition without its methods, so that a Space can hold it without
// every user of Space compiling them again; see package compiled.
type inputs[F mesh.Float] struct {
	mesh         *mesh.Biscale[F]
	oversampling int
	dirichlet    []int32 // ascending
	absorbing    []int32 // ascending; only the edges that change the basis
	kappa        []F     // nil for 1
	unweighted   bool    // the quasi-interpolation ignores κ, as in files of version 1
}

// interpolatorOf returns the quasi-interpolation that d defines.
func interpolatorOf[F mesh.Float](d definition[F]) *interpolator[F] {
	if d.unweighted {
		return newInterpolator(d.mesh, nil, d.absorbing)
	}
	return newInterpolator(d.mesh, d.kappa, d.absorbing)
}

// refinedAround reports whether a triangle at coarse vertex z is refined.
func (d definition[F]) refinedAround(z int32) bool {
	return slices.ContainsFunc(d.mesh.Coarse().TrianglesAround(z), func(t int32) bool {
		lo, hi := d.mesh.Descendants(t)
		return hi-lo > 1
	})
}

func sortedSet(edges []int32) []int32 { return slices.Compact(slices.Sorted(slices.Values(edges))) }

// define checks s and copies what it says about the basis.
func define[F mesh.Float](s Settings[F], b *mesh.Biscale[F]) (definition[F], error) {
	d := definition[F]{mesh: b, oversampling: DefaultOversampling, dirichlet: sortedSet(s.Dirichlet), kappa: slices.Clone(s.Kappa)}
	if s.Oversampling != nil {
		d.oversampling = *s.Oversampling
	}
	if d.oversampling < 0 {
		return d, fmt.Errorf("%w: the oversampling is %d; it must be 0 or more", ErrInvalid, d.oversampling)
	}
	for _, e := range d.dirichlet {
		if edges := len(b.Coarse().Edges()); e < 0 || int(e) >= edges {
			return d, fmt.Errorf("%w: Dirichlet edge %d is outside 0 to %d", ErrInvalid, e, edges-1)
		}
	}
	for _, e := range sortedSet(s.Absorbing) {
		if e < 0 || int(e) >= len(b.Coarse().Edges()) || b.Coarse().EdgeTriangles(e)[1] >= 0 {
			return d, fmt.Errorf("%w: absorbing edge %d is not on the boundary of the coarse mesh", ErrInvalid, e)
		}
		if _, held := slices.BinarySearch(d.dirichlet, e); held {
			return d, fmt.Errorf("%w: edge %d is both absorbing and Dirichlet; list it once", ErrInvalid, e)
		}
		if ends := b.Coarse().Edges()[e]; d.refinedAround(ends[0]) || d.refinedAround(ends[1]) {
			d.absorbing = append(d.absorbing, e)
		}
	}
	if fine := len(b.Fine().Triangles()); d.kappa != nil && len(d.kappa) != fine {
		return d, fmt.Errorf("%w: %d values of κ for %d fine triangles", ErrInvalid, len(d.kappa), fine)
	}
	for t, kappa := range d.kappa {
		if !num.Positive(kappa) {
			return d, fmt.Errorf("%w: κ is %v on fine triangle %d at %v; it must be positive", ErrInvalid, kappa, t, b.Fine().Centroid(int32(t)))
		}
	}
	return d, nil
}

// A Space is a corrected space, and an [assembly.Space]. It is immutable and
// safe to share.
type Space[F mesh.Float] struct {
	inputs   inputs[F]
	span     subspace[F]
	stats    Stats
	warnings []string
}

func newSpace[F mesh.Float](d definition[F], basis *assembly.Matrix[F], stats Stats) *Space[F] {
	return &Space[F]{inputs: inputs[F](d), span: newSubspace(d.mesh, basis), stats: stats}
}

// Mesh returns the biscale mesh.
func (s *Space[F]) Mesh() *mesh.Biscale[F] { return s.inputs.mesh }

// Coarse returns the linear functions on the coarse mesh.
func (s *Space[F]) Coarse() *assembly.Lagrange[F] { return s.span.coarse }

// Fine returns the linear functions on the fine mesh.
func (s *Space[F]) Fine() *assembly.Lagrange[F] { return s.span.fine }

// Basis returns Q, coarse by fine vertices. It must not be modified.
func (s *Space[F]) Basis() *assembly.Matrix[F] { return s.span.basis }

// Stats describes the work that went into s. It is zero for a loaded space.
func (s *Space[F]) Stats() Stats { return s.stats }

// A subspace has a basis function of the fine space for each coarse vertex.
type subspace[F mesh.Float] struct {
	coarse, fine *assembly.Lagrange[F]
	basis        *assembly.Matrix[F]
}

func newSubspace[F mesh.Float](b *mesh.Biscale[F], basis *assembly.Matrix[F]) subspace[F] {
	return subspace[F]{linear(b.Coarse()), linear(b.Fine()), basis}
}

func linear[F mesh.Float](m *mesh.Mesh[F]) *assembly.Lagrange[F] {
	l, err := assembly.NewLagrange(m, 1)
	if err != nil {
		panic(err) // every mesh has this space
	}
	return l
}

func (s subspace[F]) Coarse() *assembly.Lagrange[F] { return s.coarse }

func (s subspace[F]) Fine() *assembly.Lagrange[F] { return s.fine }

func (s subspace[F]) Basis() *assembly.Matrix[F] { return s.basis }
