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

// Stiffness holds ∫ κ ∇u·∇v on each triangle of a mesh.
type Stiffness[F mesh.Float] struct {
	*reference
	Mesh *mesh.Mesh[F]
	// A straight triangle with constant κ has just κ times its three cotangents, and
	// any other has a packed matrix.
	cotangents [][3]float64
	packed     [][]F
}

// NewStiffness integrates κ for the lumped elements of a degree. The error wraps
// [ErrNotFinite] or is that of ctx.
func NewStiffness[F mesh.Float](ctx context.Context, m *mesh.Mesh[F], degree int, kappa Coefficient[F]) (*Stiffness[F], error) {
	n := len(m.Triangles())
	k := &Stiffness[F]{reference: references[degree](), Mesh: m, cotangents: num.Make[[3]float64](n), packed: make([][]F, n)}
	weigh := func(fields []float64, value float64, j *geometry.Jacobian) []float64 {
		w0, w1, w2 := j.Cotangents()
		return append(fields, value*w0, value*w1, value*w2)
	}
	return k, parallel.Ranges(ctx, n, grain, func(_, lo, hi int) error {
		s, size := sampler[F]{Coefficient: kappa, mesh: m, rules: &k.stiffnessRules, weigh: weigh}, len(k.slopes[0])
		var sum []float64
		for t := int32(lo); t < int32(hi); t++ {
			uniform, err := s.integrate(t)
			if err != nil {
				return err
			}
			if uniform {
				weigh(k.cotangents[t][:0], s.least, &s.triangle.Jacobian)
				continue
			}
			sum = num.Zeros(sum, size)
			simd.SubMul(1, size, len(s.moments), s.moments, 1, k.latticeSlopes(), size, sum, size)
			k.packed[t] = num.Convert[F](sum)
		}
		return nil
	})
}

// Packed stores in dst the mean of the packed matrices of the triangles lo to hi-1, which
// must be [Stiffness.Alike] if there are several.
func (k *Stiffness[F]) Packed(dst []float64, lo, hi int32) {
	if packed := k.packed[lo]; packed != nil {
		for i, v := range packed {
			dst[i] = float64(v)
		}
		return
	}
	var mean [3]float64
	for _, w := range k.cotangents[lo:hi] {
		mean = [3]float64{mean[0] + w[0], mean[1] + w[1], mean[2] + w[2]}
	}
	k.combine(dst, mean, 1/float64(hi-lo))
}

// combine stores in dst the packed matrix of scale times the cotangents w.
func (r *reference) combine(dst []float64, w [3]float64, scale float64) {
	simd.Scale(dst, scale*w[0], r.slopes[0])
	simd.Axpy(dst, scale*w[1], r.slopes[1])
	simd.Axpy(dst, scale*w[2], r.slopes[2])
}

// Matrix stores in dst the whole matrix of triangle t, by rows.
func (k *Stiffness[F]) Matrix(dst []float64, t int32) {
	var packed [maxNodes * maxNodes / 2]float64
	k.Packed(packed[:], t, t+1)
	Unpack(dst, packed[:], len(k.Nodes))
}

// Alike returns a test for triangles whose matrix is that of t but for the rounding of
// their coordinates.
func (k *Stiffness[F]) Alike(t int32) Likeness {
	if k.packed[t] != nil {
		return Likeness{}
	}
	w, diameter := k.cotangents[t], k.Mesh.Diameter(t)
	reach := k.Mesh.Points(t)[0].Distance(mesh.Point[F]{}) + 8*diameter
	rounding := 2 * num.Eps[F]() * reach * diameter / k.Mesh.Area(t)
	return Likeness{k.cotangents, w, min(rounding, 1e-3) * (w[0] + w[1] + w[2])}
}

// A Likeness compares triangles with one of them.
type Likeness struct {
	cotangents [][3]float64
	model      [3]float64
	tolerance  float64
}

// Holds reports whether triangle t has the model's matrix.
func (l *Likeness) Holds(t int32) bool {
	if l.cotangents == nil {
		return false
	}
	w := &l.cotangents[t]
	return max(math.Abs(w[0]-l.model[0]), math.Abs(w[1]-l.model[1]), math.Abs(w[2]-l.model[2])) < l.tolerance
}
