package mesh_test

import (
	"math"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/internal/testkit/testmesh"
	"github.com/swell/swell/mesh"
)

// combine returns the point with the given barycentric coordinates.
func combine[F mesh.Float](p [3]mesh.Point[F], weights [3]float64) (q mesh.Point[F]) {
	var x, y float64
	for k, w := range weights {
		x, y = x+w*float64(p[k].X), y+w*float64(p[k].Y)
	}
	return mesh.Point[F]{X: F(x), Y: F(y)}
}

// depth returns how far p is inside the lines of the sides of a triangle.
func depth[F mesh.Float](triangle [3]mesh.Point[F], p mesh.Point[F]) float64 {
	least := math.Inf(1)
	for k, a := range triangle {
		ux, uy := triangle[(k+1)%3].Sub(a)
		vx, vy := p.Sub(a)
		least = min(least, (ux*vy-uy*vx)/math.Hypot(ux, uy))
	}
	return least
}

func TestLocate(t *testing.T) { prop.Check(t, locate[float32], locate[float64]) }

// The first calls on a mesh scan it and later ones use a tree, so each point is
// tried on a fresh mesh and on a used one.
func locate[F mesh.Float](t *rapid.T) {
	m, r := testmesh.Biscale[F](t, 3, 8).Fine(), prop.Rand(t)
	for range 100 {
		_, _, err := m.Locate(m.Vertices()[0])
		require.NoError(t, err)
	}
	for trial := range 40 {
		p, onMesh := mesh.Point[F]{X: F(2*r.Float64() - 1), Y: F(2*r.Float64() - 1)}, trial%4 > 0
		if onMesh {
			a, b := r.Float64(), r.Float64()
			weights := [][3]float64{{1, 0, 0}, {0, a, 1 - a}, {a * b, a * (1 - b), 1 - a}}[trial%4-1]
			p = combine(m.Points(int32(r.IntN(len(m.Triangles())))), weights)
		}
		deepest := math.Inf(-1)
		for s := range m.Triangles() {
			deepest = max(deepest, depth(m.Points(int32(s)), p))
		}
		s, weights, err := m.Locate(p)
		if onMesh || deepest >= 0 {
			require.NoError(t, err)
			require.Greater(t, depth(m.Points(s), p), -1e-6)
			require.Less(t, p.Distance(combine(m.Points(s), weights)), 1e-6)
		} else if deepest < -1e-4 {
			require.ErrorIs(t, err, mesh.ErrOutside)
		}
		fresh, newErr := mesh.NewLabeled(m.Vertices(), m.Triangles())
		require.NoError(t, newErr)
		scanned, _, scanErr := fresh.Locate(p)
		require.Equal(t, s, scanned)
		require.Equal(t, err, scanErr)
	}
}

func TestLocateFromManyGoroutines(t *testing.T) {
	m := mesh.LShape[float64]()
	var wg sync.WaitGroup
	for want := range int32(len(m.Triangles())) {
		wg.Go(func() {
			for range 20 {
				got, _, err := m.Locate(m.Centroid(want))
				assert.NoError(t, err)
				assert.Equal(t, want, got)
				for _, p := range points[float64](.25, -.25, math.NaN(), 0, math.Inf(1), 0) {
					_, _, err := m.Locate(p)
					assert.ErrorIs(t, err, mesh.ErrOutside)
				}
			}
		})
	}
	wg.Wait()
}
