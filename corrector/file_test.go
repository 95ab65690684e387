package corrector

import (
	"bytes"
	"context"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/testkit/prop"
	"github.com/swell/swell/internal/testkit/testmesh"
	"github.com/swell/swell/mesh"
)

func frozenPath[F mesh.Float]() string { return "../testdata/basis/v1_" + num.Name[F]() + ".npz" }

// frozenProblem returns the problem of the files in testdata/basis. It must never
// change, so it spells its meshes out and leaves nothing to package nvb.
func frozenProblem[F mesh.Float](t require.TestingT) (*mesh.Biscale[F], Settings[F]) {
	l, err := mesh.NewLabeled(
		[]mesh.Point[F]{{}, {X: 1}, {X: 1, Y: 1}, {Y: 1}, {X: -1, Y: 1}, {X: -1}, {X: -1, Y: -1}, {Y: -1}},
		[][3]int32{{0, 1, 2}, {2, 3, 0}, {0, 3, 4}, {4, 5, 0}, {0, 5, 6}, {6, 7, 0}})
	require.NoError(t, err)
	b := frozenSplit(t, frozenSplit(t, l).Fine())
	s := Settings[F]{Oversampling: new(1)}
	for _, ends := range [][2]int32{{0, 8}, {8, 1}} {
		e, ok := b.Coarse().FindEdge(ends[0], ends[1])
		require.True(t, ok)
		s.Dirichlet = append(s.Dirichlet, e)
	}
	for i := range b.Fine().Triangles() {
		s.Kappa = append(s.Kappa, F(1+i%5))
	}
	return b, s
}

// frozenSplit cuts each triangle into four.
func frozenSplit[F mesh.Float](t require.TestingT, m *mesh.Mesh[F]) *mesh.Biscale[F] {
	var midpoints [][2]int32
	midpoint := func(a, b int32) int32 {
		ends := [2]int32{min(a, b), max(a, b)}
		if !slices.Contains(midpoints, ends) {
			midpoints = append(midpoints, ends)
		}
		return int32(len(m.Vertices()) + slices.Index(midpoints, ends))
	}
	var triangles [][3]int32
	var ancestors []int32
	for i, z := range m.Triangles() {
		a, b, c := midpoint(z[0], z[1]), midpoint(z[1], z[2]), midpoint(z[2], z[0])
		triangles = append(triangles, [][3]int32{{z[0], a, c}, {a, z[1], b}, {c, b, z[2]}, {b, c, a}}...)
		ancestors = append(ancestors, num.Filled(4, int32(i))...)
	}
	b, err := mesh.NewBiscale(context.Background(), m, midpoints, triangles, ancestors)
	require.NoError(t, err)
	return b
}

func TestFileVersion1Loads(t *testing.T) {
	prop.Both(t, version1Loads[float32], version1Loads[float64])
}

func version1Loads[F mesh.Float](t *testing.T) {
	b, s := frozenProblem[F](t)
	loaded, err := Load(t.Context(), frozenPath[F](), b, s)
	require.NoError(t, err)
	require.Zero(t, loaded.Stats())
	require.Empty(t, loaded.Warnings())
	require.True(t, mat.EqualApprox(version1Basis(t, b, s).Basis(), loaded.Basis(), 100*num.Eps[F]()))

	plain, err := QuasiInterpolation(t.Context(), b)
	require.NoError(t, err)
	own, err := loaded.QuasiInterpolation(t.Context())
	require.NoError(t, err)
	require.Equal(t, plain, own)

	var again bytes.Buffer
	require.NoError(t, writeSpace(loaded, &again))
	frozen, err := os.ReadFile(frozenPath[F]())
	require.NoError(t, err)
	require.Equal(t, frozen, again.Bytes())
}

// version1Basis computes a basis as the first release did.
func version1Basis[F mesh.Float](t *testing.T, b *mesh.Biscale[F], s Settings[F]) *Space[F] {
	d, err := define(s, b)
	require.NoError(t, err)
	d.unweighted = true
	space, err := d.compute(t.Context(), s.Corrector, nil)
	require.NoError(t, err)
	return space
}

func saveAndLoad[F mesh.Float](t *testing.T, space *Space[F], s Settings[F]) (*Space[F], error) {
	path := filepath.Join(t.TempDir(), "basis.npz")
	require.NoError(t, space.Save(t.Context(), path))
	return Load(t.Context(), path, space.Mesh(), s)
}

func TestOutdatedBasisLoadsWithAWarning(t *testing.T) {
	b, s := frozenProblem[float64](t)
	for k := range s.Kappa {
		if b.Fine().Centroid(int32(k)).Y > 0 {
			s.Kappa[k] /= 830
		}
	}
	old := version1Basis(t, b, s)
	loaded, err := saveAndLoad(t, old, s)
	require.NoError(t, err)
	assert.Equal(t, old.Basis(), loaded.Basis())
	assert.Regexp(t, "version 1.*contrast.*delete the basis file", loaded.Warnings())

	rigid, err := New(t.Context(), b, s)
	require.NoError(t, err)
	open := s
	open.Absorbing = slices.DeleteFunc(slices.Clone(b.Coarse().BoundaryEdges()), func(e int32) bool { return slices.Contains(s.Dirichlet, e) })
	loaded, err = saveAndLoad(t, rigid, open)
	require.NoError(t, err)
	assert.Regexp(t, "absorbing side.*delete the basis file", loaded.Warnings())

	absorbing, err := New(t.Context(), b, open)
	require.NoError(t, err)
	for _, asked := range []Settings[float64]{s, open} {
		loaded, err = saveAndLoad(t, absorbing, asked)
		require.NoError(t, err)
		assert.Empty(t, loaded.Warnings())
		assert.Equal(t, absorbing.inputs, loaded.inputs)
	}
}

// A sloppy solver is a user's own, which is a little off in every entry.
type sloppy[F mesh.Float] struct{ LU[F] }

func (c *sloppy[F]) Solve(ctx context.Context, p *Patch[F], eta [][]F) (int, error) {
	_, err := c.LU.Solve(ctx, p, eta)
	for _, values := range eta {
		for k := range values {
			values[k] *= 0.99 // This keeps the constraints.
		}
	}
	return 0, err
}

func TestLooseBasisIsNotTakenForExact(t *testing.T) {
	prop.Both(t, looseBasis[float32], looseBasis[float64])
}

func looseBasis[F mesh.Float](t *testing.T) {
	b, s := frozenProblem[F](t)
	for name, solver := range map[string]Corrector[F]{
		"Schur": &Schur[F]{Tolerance: 0.03}, "AMG": &AMG[F]{Tolerance: 0.03}, "sloppy": new(sloppy[F]),
	} {
		loose := s
		loose.Corrector = solver
		fresh, err := New(t.Context(), b, loose)
		require.NoError(t, err)
		assert.Regexp(t, "loose solver tolerance; tighten", fresh.Warnings(), name)
		for _, space := range []*Space[F]{fresh, version1Basis(t, b, loose)} {
			_, err = saveAndLoad(t, space, s)
			assert.ErrorIs(t, err, ErrMismatch, name)
			assert.ErrorContains(t, err, "loose solver tolerance", name)
			loaded, err := saveAndLoad(t, space, loose)
			require.NoError(t, err)
			assert.Regexp(t, "loose solver tolerance; delete", loaded.Warnings(), name)
		}
	}
}

func TestBadAbsorbingEdges(t *testing.T) {
	b, s := frozenProblem[float64](t)
	inner, _ := b.Coarse().FindEdge(8, 9)
	for _, e := range []int32{-1, 1000, inner, s.Dirichlet[0]} {
		s.Absorbing = []int32{e}
		_, err := New(t.Context(), b, s)
		assert.ErrorIs(t, err, ErrInvalid)
		assert.ErrorContains(t, err, "absorbing")
	}
}

func TestFileRoundTrip(t *testing.T) {
	path := filepath.Join(t.TempDir(), "basis.npz")
	prop.Check(t, func(t *rapid.T) { fileRoundTrip[float32](t, path) }, func(t *rapid.T) { fileRoundTrip[float64](t, path) })
}

func fileRoundTrip[F mesh.Float](t *rapid.T, path string) {
	b, r := testmesh.Biscale[F](t, 5, 4), prop.Rand(t)
	s := Settings[F]{Oversampling: new(rapid.SampledFrom([]int{0, 1, 2, math.MaxInt}).Draw(t, "oversampling"))}
	for _, e := range b.Coarse().BoundaryEdges() {
		if r.IntN(3) == 0 {
			s.Dirichlet = append(s.Dirichlet, e)
		} else if r.IntN(3) == 0 {
			s.Absorbing = append(s.Absorbing, e)
		}
	}
	if rapid.Bool().Draw(t, "material") {
		for range b.Fine().Triangles() {
			s.Kappa = append(s.Kappa, F(1+r.Float64()))
		}
	}
	saved, err := New(t.Context(), b, s)
	require.NoError(t, err)
	require.NoError(t, saved.Save(context.Background(), path))
	first, err := os.ReadFile(path)
	require.NoError(t, err)

	// The same problem in other words.
	slices.Reverse(s.Dirichlet)
	if s.Kappa == nil {
		s.Kappa = num.Filled(len(b.Fine().Triangles()), F(1))
	}
	loaded, err := Load(t.Context(), path, b, s)
	require.NoError(t, err)
	require.Equal(t, saved.Basis(), loaded.Basis())
	require.Empty(t, loaded.Warnings())
	require.NoError(t, loaded.Save(context.Background(), path))
	second, err := os.ReadFile(path)
	require.NoError(t, err)
	require.Equal(t, first, second)
}

func TestFileMismatch(t *testing.T) {
	prop.Both(t, fileMismatch[float32, float64], fileMismatch[float64, float32])
}

func fileMismatch[F, Other mesh.Float](t *testing.T) {
	b, s := frozenProblem[F](t)
	differs := func(subject, path string, b *mesh.Biscale[F], s Settings[F]) {
		t.Helper()
		_, err := Load(t.Context(), path, b, s)
		assert.ErrorIs(t, err, ErrMismatch)
		assert.NotErrorIs(t, err, ErrFormat)
		assert.ErrorContains(t, err, "the "+subject+" differs")
	}
	path := frozenPath[F]()
	differs("precision", frozenPath[Other](), b, s)
	differs("coarse mesh", path, frozenSplit(t, b.Fine()), Settings[F]{})
	differs("fine mesh", path, b.Then(frozenSplit(t, b.Fine())), Settings[F]{})

	vertices := slices.Clone(b.Coarse().Vertices())
	vertices[1].X += F(num.Eps[F]())
	moved, err := mesh.NewLabeled(vertices, b.Coarse().Triangles())
	require.NoError(t, err)
	differs("coarse mesh", path, frozenSplit(t, moved), s)

	differs("boundary", path, b, Settings[F]{Oversampling: s.Oversampling, Kappa: s.Kappa})
	differs("boundary", path, b, Settings[F]{Oversampling: s.Oversampling, Kappa: s.Kappa, Dirichlet: b.Coarse().BoundaryEdges()[5:7]})
	differs("material", path, b, Settings[F]{Oversampling: s.Oversampling, Dirichlet: s.Dirichlet})
	differs("oversampling", path, b, Settings[F]{Dirichlet: s.Dirichlet, Kappa: s.Kappa})

	s.Kappa[7] *= F(1 + 2*num.Eps[F]())
	_, err = Load(t.Context(), path, b, s)
	require.NoError(t, err)
	s.Kappa[7] *= F(1 + 8*num.Eps[F]())
	differs("material", path, b, s)
}

func TestLoadFailuresBesideTheContents(t *testing.T) {
	b, s := frozenProblem[float64](t)
	_, err := Load(t.Context(), filepath.Join(t.TempDir(), "none.npz"), b, s)
	require.ErrorIs(t, err, fs.ErrNotExist)
	require.NotErrorIs(t, err, ErrFormat)

	_, err = Load(t.Context(), t.TempDir(), b, s)
	require.ErrorIs(t, err, ErrFormat)

	_, err = Load(t.Context(), frozenPath[float64](), b, Settings[float64]{Oversampling: new(-1)})
	require.ErrorIs(t, err, ErrInvalid)

	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = Load(cancelled, frozenPath[float64](), b, s)
	require.ErrorIs(t, err, context.Canceled)
	require.NotErrorIs(t, err, ErrFormat)
}
