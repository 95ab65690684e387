package assembly_test

import (
	"context"
	"math"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/internal/testkit/testmesh"
	"github.com/swell/swell/mesh"
)

var (
	ctx        = context.Background()
	everywhere assembly.Region
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func square[F mesh.Float](cells int) *mesh.Mesh[F] {
	return must(mesh.Rectangle(mesh.Point[F]{}, mesh.Point[F]{X: 1, Y: 1}, cells, cells))
}

func drawSpace[F mesh.Float](t *rapid.T) *assembly.Lagrange[F] {
	return must(assembly.NewLagrange(testmesh.Mesh[F](t, 3), rapid.IntRange(1, 4).Draw(t, "degree")))
}

// A polynomial is the sum of three powers (a + bx + cy)ᵖ.
type polynomial[F mesh.Float] struct {
	degree int
	terms  []float64
}

func drawPolynomial[F mesh.Float](t *rapid.T, degree int) polynomial[F] {
	return polynomial[F]{degree, prop.Vector[float64](prop.Rand(t), 9)}
}

func (f polynomial[F]) value(p mesh.Point[F]) (v assembly.Value[F]) {
	for c := f.terms; len(c) > 0; c = c[3:] {
		base := (c[0] + c[1]*float64(p.X) + c[2]*float64(p.Y)) / 2
		power := math.Pow(base, float64(f.degree-1))
		slope := float64(f.degree) * power / 2
		v = assembly.Value[F]{U: v.U + F(power*base), Dx: v.Dx + F(slope*c[1]), Dy: v.Dy + F(slope*c[2])}
	}
	return v
}

func (f polynomial[F]) at(p mesh.Point[F]) F { return f.value(p).U }

func (f polynomial[F]) in(l *assembly.Lagrange[F]) assembly.Function[F] {
	return assembly.NewFunction(l, must(assembly.Interpolate(l, f.at)))
}

func gradients[F mesh.Float](u, v assembly.Value[F], _ assembly.Site[F]) F {
	return u.Dx*v.Dx + u.Dy*v.Dy
}

func product[F mesh.Float](a *assembly.Matrix[F], x []F) []F {
	y := make([]F, a.Rows)
	a.MulVec(y, x)
	return y
}

func dot[F mesh.Float](x, y []F) (sum float64) {
	for i := range x {
		sum += float64(x[i]) * float64(y[i])
	}
	return sum
}

// requireClose allows the given number of rounding errors, of the size of the
// largest wanted value or of 1.
func requireClose[F mesh.Float](t require.TestingT, want, got []F, roundings float64) {
	require.Len(t, got, len(want))
	scale := 1.0
	for _, v := range want {
		scale = max(scale, math.Abs(float64(v)))
	}
	for i := range want {
		if tolerance := roundings * num.Eps[F]() * scale; !(math.Abs(float64(want[i]-got[i])) <= tolerance) {
			require.InDelta(t, want[i], got[i], tolerance, "entry %d", i)
		}
	}
}
