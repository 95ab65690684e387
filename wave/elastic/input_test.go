package elastic

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/swell/swell/internal/testkit/testmesh"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/nvb"
	"github.com/swell/swell/timestep"
	"github.com/swell/swell/wave"
)

func TestRefusals(t *testing.T) {
	box := testmesh.Box[float64](t, 3, 1, 0.5, nil)
	m, err := mesh.New(box.Vertices(), box.Triangles(), append(slices.Clone(box.Groups()), mesh.Group{Name: "lake", Dim: 2, Triangles: []int32{3}})...)
	require.NoError(t, err)
	type setup = Setup[float64]
	type problem = Problem[float64]
	for want, spoil := range map[string]func(*setup, *problem){
		`group "lake".*fluids coupled to solids are not offered`: func(s *setup, _ *problem) { s.ShearSpeed["lake"] = wave.Constant(0.0) },
		`group "lake".*no positive-definite material`:            func(s *setup, _ *problem) { s.Speed["lake"] = wave.Constant(1.1) },
		`shear speed is -1`:                    func(s *setup, _ *problem) { s.ShearSpeed["lake"] = wave.Constant(-1.0) },
		`needs a shear speed`:                  func(s *setup, _ *problem) { s.ShearSpeed = nil },
		`cut end of a plate`:                   func(s *setup, _ *problem) { s.Boundary = map[string]wave.BoundaryKind{"right": wave.Open} },
		`give exactly one`:                     func(s *setup, _ *problem) { s.Size = 1 },
		`Degree is 1`:                          func(s *setup, _ *problem) { s.Degree = 1 },
		`needs the peak Frequency`:             func(s *setup, _ *problem) { s.Duration = 0 },
		`neither a force nor a moment`:         func(_ *setup, p *problem) { p.Sources = []Source[float64]{{Signal: wave.Ricker(1)}} },
		`Force along y lacks its shape or its`: func(_ *setup, p *problem) { p.Force[1].Terms = make([]wave.Term[float64], 1) },
	} {
		s, p := setupOf[float64](rock, 0.01, 1), problem{End: 1}
		spoil(&s, &p)
		err := Check(m, s, p)
		require.ErrorIs(t, err, wave.ErrInvalid, want)
		assert.Regexp(t, want, err.Error())
	}
}

func TestWarnings(t *testing.T) {
	s := setupOf[float32](rock, 0.03, 2)
	s.Boundary = map[string]wave.BoundaryKind{"left": wave.Dirichlet}
	_, result := run(t, twoLayers[float32](t), s, Problem[float32]{
		End: 2, Receivers: []mesh.Point[float32]{{Y: 0.3}},
		Sources: []Source[float32]{{At: mesh.Point[float32]{X: 1}, Signal: wave.Ricker(3), Force: [2]float64{1, 0}}},
	})
	require.Len(t, result.Warnings, 2)
	assert.Contains(t, result.Warnings[0], "receiver 1")
	assert.Contains(t, result.Warnings[1], "raise Frequency")
}

func TestShallowMomentsNeedTheirSetting(t *testing.T) {
	for depth, warnings := range map[float32]int{0.1: 1, 0.7: 0} {
		_, result := run(t, twoLayers[float32](t), setupOf[float32](rock, 0.03, 3), Problem[float32]{
			End: 3, Sources: []Source[float32]{{At: mesh.Point[float32]{X: 0.75, Y: 1 - depth}, Signal: wave.Ricker(1), Moment: Moment{XY: 1}}},
		})
		assert.Len(t, result.Warnings, warnings)
	}
}

func TestCornersOfTheShearModulusAlone(t *testing.T) {
	s := setupOf[float64](rock, 0, 0)
	s.ShearSpeed[wave.Elsewhere] = func(p mesh.Point[float64]) float64 {
		if p.X > 0.75 && p.Y > 0 {
			return 0.4
		}
		return 1
	}
	m := twoLayers[float64](t)
	corners, err := FindCorners(m, s)
	require.NoError(t, err)
	assert.True(t, slices.ContainsFunc(corners, func(c nvb.Corner) bool { return m.Vertices()[c.Vertex] == mesh.Point[float64]{X: 0.75} }))
}

// A stiff plate on a bed that is far softer guides waves as a free one does, and passes for ground.
func TestGrowthEndsTheRun(t *testing.T) {
	s := setupOf[float32](rock, 0.03, 5)
	s.Density = byLayer[float32](1, 0.002)
	s.Boundary = map[string]wave.BoundaryKind{wave.Elsewhere: wave.Open, "top": wave.Neumann}
	model, err := NewModel(t.Context(), twoLayers[float32](t), s)
	require.NoError(t, err)
	result, err := model.Run(t.Context(), Problem[float32]{
		End: 300, Sources: []Source[float32]{{At: mesh.Point[float32]{X: 0.6, Y: 0.8}, Signal: wave.Ricker(1), Force: [2]float64{1, 1}}},
	})
	require.ErrorIs(t, err, timestep.ErrUnstable)
	t.Log(err)
	assert.Nil(t, result)
}

func TestAForceOnAClampedSideWarnsBesideAMoment(t *testing.T) {
	s := setupOf[float32](rock, 0.03, 0.5)
	s.Boundary = map[string]wave.BoundaryKind{wave.Elsewhere: wave.Dirichlet}
	_, result := run(t, twoLayers[float32](t), s, Problem[float32]{End: 0.5, Sources: []Source[float32]{
		{At: mesh.Point[float32]{X: 0.6, Y: 0.6}, Signal: wave.Ricker(1), Moment: Moment{XX: 1, YY: 1}},
		{At: mesh.Point[float32]{Y: 0.3}, Signal: wave.Ricker(1), Force: [2]float64{1, 0}},
	}})
	assert.Contains(t, strings.Join(result.Warnings, ""), "source 2, at")
}
