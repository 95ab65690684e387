package lumped

import (
	"context"
	"math"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/fem/geometry"
	"github.com/swell/swell/internal/simd"
	"github.com/swell/swell/mesh"
)

// grain is the number of triangles that a worker takes at a time.
const grain = 256

// Stiffness holds the stiffness matrix of each triangle of a mesh.
type Stiffness[F mesh.Float] struct {
	*reference
	Mesh *mesh.Mesh[F]
	// Components is 1 for a scalar, and 2 for the displacement of a solid.
	Components int
	// Layer is nil unless some triangles are stretched.
	Layer *Layer[F]

	moduli moduli[F]
	first  int32 // the triangle at which the slices start
	// A straight triangle with constant moduli has just the weights of the reference's
	// matrices, and any other has a packed matrix.
	weights  []float64
	packed   [][]F
	stiffest []F // the greatest sample of the first modulus
}

// NewStiffness integrates κ ∇u·∇v for the lumped elements of a degree. The error wraps
// [ErrNotFinite] or is that of ctx.
func NewStiffness[F mesh.Float](ctx context.Context, m *mesh.Mesh[F], degree int, kappa Coefficient[F]) (*Stiffness[F], error) {
	k := &Stiffness[F]{reference: references[degree](), Mesh: m, Components: 1, moduli: moduli[F]{Coefficient: kappa}}
	return k, k.integrate(ctx, nil)
}

// NewElastic is [NewStiffness] for λ ∇·u ∇·v + 2μ ε(u):ε(v), given the moduli
// λ + 2μ of P waves and μ of S waves.
func NewElastic[F mesh.Float](ctx context.Context, m *mesh.Mesh[F], degree int, pressure Coefficient[F], shear func(int32, mesh.Point[F]) F) (*Stiffness[F], error) {
	k := &Stiffness[F]{reference: references[degree](), Mesh: m, Components: 2, moduli: moduli[F]{pressure, shear}}
	return k, k.integrate(ctx, nil)
}

// weightCount returns the number of weights of a triangle: three for each component with
// itself, and four for their coupling.
func (k *Stiffness[F]) weightCount() int { return 3*k.Components + 4*(k.Components-1) }

func (k *Stiffness[F]) weightsOf(t int32) []float64 {
	return k.weights[int(t-k.first)*k.weightCount():][:k.weightCount()]
}

// PackedLen returns the length of a packed matrix. It has the [TriangleLen] entries
// of each component with itself. For two components there follows the square that
// takes the second to the first, by rows and again without the first node.
func (k *Stiffness[F]) PackedLen() int {
	n := len(k.Nodes)
	return k.Components*TriangleLen(n) + (k.Components-1)*(n-1)*(n-1)
}

// Unknowns returns the number of a triangle's unknowns, which go by component and
// then by node.
func (k *Stiffness[F]) Unknowns() int { return k.Components * len(k.Nodes) }

// weigh appends the weights for the values of the moduli. Transform may be nil.
func (k *Stiffness[F]) weigh(fields []float64, values [2]float64, j *geometry.Jacobian, transform func(geometry.Tensor) geometry.Tensor) []float64 {
	if k.Components == 1 && transform == nil {
		w0, w1, w2 := j.Cotangents()
		return append(fields, values[0]*w0, values[0]*w1, values[0]*w2)
	}
	pressure, shear := values[0], values[1]
	if k.Components == 1 {
		shear = pressure
	}
	blocks := [...]geometry.Tensor{{{pressure, 0}, {0, shear}}, {{shear, 0}, {0, pressure}}, {{0, pressure - 2*shear}, {shear, 0}}}
	for b, tensor := range blocks[:2*k.Components-1] {
		if transform != nil {
			tensor = transform(tensor)
		}
		w := j.Weights(tensor)
		fields = append(fields, w[:3+b/2]...)
	}
	return fields
}

// integrate fills the slices. Transform, if not nil, changes the tensors of a triangle.
func (k *Stiffness[F]) integrate(ctx context.Context, transform func(t int32) func(geometry.Tensor) geometry.Tensor) error {
	n := len(k.Mesh.Triangles()) - int(k.first)
	k.weights, k.packed, k.stiffest = num.Make[float64](n*k.weightCount()), make([][]F, n), num.Make[F](n)
	return parallel.Ranges(ctx, n, grain, func(_, lo, hi int) error {
		var change func(geometry.Tensor) geometry.Tensor
		var sum []float64
		s := sampler[F]{moduli: k.moduli, mesh: k.Mesh, rules: &k.stiffnessRules}
		s.weigh = func(fields []float64, values [2]float64, j *geometry.Jacobian) []float64 {
			return k.weigh(fields, values, j, change)
		}
		for i := lo; i < hi; i++ {
			t := k.first + int32(i)
			if transform != nil {
				change = transform(t)
			}
			uniform, err := s.integrate(t)
			if err != nil {
				return err
			}
			if k.stiffest[i] = F(s.most[0]); uniform {
				s.weigh(k.weightsOf(t)[:0], s.most, &s.triangle.Jacobian)
				continue
			}
			sum = num.Zeros(sum, k.PackedLen())
			k.fromMoments(sum, s.moments)
			k.packed[i] = num.Convert[F](sum)
		}
		return nil
	})
}

// fromMoments adds to a packed matrix that of the weights with the given moments on
// the lattice.
func (k *Stiffness[F]) fromMoments(packed, moments []float64) {
	points, triangle := len(moments)/k.weightCount(), TriangleLen(len(k.Nodes))
	for range k.Components {
		simd.SubMul(1, triangle, 3*points, moments, 1, k.latticeSlopes(), triangle, packed, triangle)
		packed, moments = packed[triangle:], moments[3*points:]
	}
	if k.Components == 2 {
		simd.SubMul(1, len(packed), 4*points, moments, 1, k.latticeCouplings(), len(packed), packed, len(packed))
	}
}

// Packed stores in dst the mean of the packed matrices of the triangles lo to hi-1, which
// must be [Stiffness.Alike] if there are several.
func (k *Stiffness[F]) Packed(dst []float64, lo, hi int32) {
	if packed := k.packed[lo-k.first]; packed != nil {
		for i, v := range packed {
			dst[i] = float64(v)
		}
		return
	}
	var sum [10]float64
	for t := lo; t < hi; t++ {
		for i, w := range k.weightsOf(t) {
			sum[i] += w
		}
	}
	w, scale := sum[:], 1/float64(hi-lo)
	for range k.Components {
		combine(dst, k.slopes[:], w, scale)
		dst, w = dst[len(k.slopes[0]):], w[3:]
	}
	if k.Components == 2 {
		combine(dst, k.couplings(), w, scale)
	}
}

// Matrix stores in dst the whole matrix of triangle t, by rows.
func (k *Stiffness[F]) Matrix(dst []float64, t int32) {
	var packed [maxUnknowns * maxUnknowns / 2]float64
	k.Packed(packed[:], t, t+1)
	Unpack(dst, packed[:], len(k.Nodes), k.Components)
}

// Alike returns a test for triangles whose matrices are those of t but for the
// rounding of their coordinates.
func (k *Stiffness[F]) Alike(t int32) Likeness[F] {
	if k.packed[t] != nil {
		return Likeness[F]{}
	}
	diameter, size := k.Mesh.Diameter(t), 0.0
	reach := k.Mesh.Points(t)[0].Distance(mesh.Point[F]{}) + 8*diameter
	rounding := 2 * num.Eps[F]() * reach * diameter / k.Mesh.Area(t)
	for _, w := range k.weightsOf(t)[:3*k.Components] {
		size += w
	}
	return Likeness[F]{k, t, min(rounding, 1e-3) * size}
}

// A Likeness compares triangles with one of them.
type Likeness[F mesh.Float] struct {
	stiffness *Stiffness[F]
	model     int32
	tolerance float64
}

// Holds reports whether triangle t has the model's matrices.
func (l *Likeness[F]) Holds(t int32) bool {
	k := l.stiffness
	if k == nil || k.Layer.Gradient(t) != k.Layer.Gradient(l.model) {
		return false
	}
	model := k.weightsOf(l.model)
	for i, w := range k.weightsOf(t) {
		if !(math.Abs(w-model[i]) < l.tolerance) {
			return false
		}
	}
	return true
}

// CheckSign returns an error if κ was negative throughout a triangle.
func (k *Stiffness[F]) CheckSign() error { return checkSign("κ", k.stiffest) }
