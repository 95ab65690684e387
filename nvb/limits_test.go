package nvb_test

import (
	"context"
	"math"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/nvb"
)

func errorOf[T any](_ T, err error) error { return err }

// bySize returns the errors of the refinements that take a size.
func bySize[F mesh.Float](ctx context.Context, m *mesh.Mesh[F], size float64, limits nvb.Limits) map[string]error {
	return map[string]error{
		"ToSize":    errorOf(nvb.ToSize(ctx, m, size, limits)),
		"Split":     errorOf(splitToSize(ctx, m, size, limits)),
		"Threshold": errorOf(nvb.Threshold(ctx, m, size, []nvb.Corner{{Exponent: 2. / 3}}, limits)),
	}
}

func TestBadArguments(t *testing.T) {
	ctx, m := t.Context(), mesh.LShape[float64]()
	for _, bad := range []float64{0, -1, math.NaN(), math.Inf(1)} {
		for name, err := range bySize(ctx, m, bad, nvb.Limits{}) {
			assert.ErrorIs(t, err, nvb.ErrInvalid, name)
		}
		assert.ErrorIs(t, errorOf(nvb.Grade(ctx, m, []nvb.Corner{{Exponent: bad}}, nvb.Grading{})), nvb.ErrInvalid)
	}
	for message, err := range map[string]error{
		"triangle 6":       errorOf(nvb.Refine(ctx, m, []int32{0, 6}, nvb.Limits{})),
		"triangle -1":      errorOf(nvb.Refine(ctx, m, []int32{-1}, nvb.Limits{})),
		"-1 splits":        errorOf(nvb.Split(ctx, m, -1, nvb.Limits{})),
		"edge 13":          errorOf(nvb.FindCorners(m, []int32{13}, 1)),
		"corner vertex 8":  errorOf(nvb.Grade(ctx, m, []nvb.Corner{{Vertex: 8, Exponent: 1}}, nvb.Grading{})),
		"corner vertex -1": errorOf(nvb.Threshold(ctx, m, 1, []nvb.Corner{{Vertex: -1, Exponent: 1}}, nvb.Limits{})),
		"radius NaN":       errorOf(nvb.Grade(ctx, m, nil, nvb.Grading{Radius: math.NaN()})),
		"degree -1":        errorOf(nvb.Grade(ctx, m, nil, nvb.Grading{Degree: -1})),
	} {
		assert.ErrorIs(t, err, nvb.ErrInvalid)
		assert.ErrorContains(t, err, message)
	}
}

func TestHugeMeshesAreRefusedBeforeTheWork(t *testing.T) { prop.Both(t, huge[float32], huge[float64]) }

func huge[F mesh.Float](t *testing.T) {
	ctx, m := t.Context(), mesh.LShape[F]()
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for _, limits := range []nvb.Limits{{}, {MaxTriangles: math.MaxInt}} {
		for _, size := range []float64{1e-5, 1e-7, 1e-300, math.SmallestNonzeroFloat64} {
			for name, err := range bySize(ctx, m, size, limits) {
				assert.ErrorIs(t, err, mesh.ErrTooLarge, name)
				assert.Regexp(t, `(about|more than) \d.* triangles`, err, name)
			}
		}
		assert.ErrorIs(t, errorOf(nvb.Split(ctx, m, math.MaxInt, limits)), mesh.ErrTooLarge)
		for _, radius := range []float64{1e9, 1e300} {
			assert.ErrorIs(t, errorOf(nvb.Grade(ctx, m, corners(t, m), nvb.Grading{Radius: radius, Limits: limits})), mesh.ErrTooLarge)
		}
	}
	runtime.ReadMemStats(&after)
	assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(4<<20))
}

func TestTheLimitBoundsTheResult(t *testing.T) {
	ctx, m := t.Context(), mesh.LShape[float64]()
	graded := func(limit int) (*nvb.Result[float64], error) {
		return nvb.Grade(ctx, m, corners(t, m), nvb.Grading{Limits: nvb.Limits{MaxTriangles: limit}})
	}
	r, err := graded(0)
	require.NoError(t, err)
	assert.NoError(t, errorOf(graded(len(r.Mesh.Fine().Triangles()))))
	assert.ErrorIs(t, errorOf(graded(len(r.Mesh.Fine().Triangles())-1)), mesh.ErrTooLarge)
	assert.NoError(t, errorOf(nvb.Split(ctx, m, 2, nvb.Limits{MaxTriangles: 96})))
	assert.ErrorIs(t, errorOf(nvb.Split(ctx, m, 2, nvb.Limits{MaxTriangles: 95})), mesh.ErrTooLarge)
}

func TestASizeBelowTheResolutionIsAnError(t *testing.T) {
	for name, err := range bySize(t.Context(), moved(t, mesh.LShape[float32](), 0, 1e4, 1), 0.01, nvb.Limits{}) {
		assert.ErrorIs(t, err, nvb.ErrResolution, name)
		assert.ErrorContains(t, err, "use float64", name)
	}
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	m := mesh.LShape[float64]()
	for _, size := range []float64{0.5, 0.01} {
		for name, err := range bySize(ctx, m, size, nvb.Limits{}) {
			assert.ErrorIs(t, err, context.Canceled, name)
		}
	}
	assert.ErrorIs(t, errorOf(nvb.Refine(ctx, m, []int32{0}, nvb.Limits{})), context.Canceled)
	assert.ErrorIs(t, errorOf(nvb.Grade(ctx, m, corners(t, m), nvb.Grading{})), context.Canceled)
}

func splitToSize[F mesh.Float](ctx context.Context, m *mesh.Mesh[F], size float64, limits nvb.Limits) (*mesh.Biscale[F], error) {
	times, err := nvb.SplitsToSize(m, size)
	if err != nil {
		return nil, err
	}
	return nvb.Split(ctx, m, times, limits)
}
