package harmonic

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/nvb"
	"github.com/swell/swell/wave/internal/front"
	"github.com/swell/swell/wave/internal/medium"
	"github.com/swell/swell/wave/internal/plan"
	"github.com/swell/swell/wave/internal/sizing"
)

const (
	// A single frequency has the errors of a Ricker pulse whose peak is lower by pulseRatio.
	pulseRatio = 1.3
	// firstShare is the part of the tolerance for which the first mesh is planned. A response is often
	// fainter than the field around it, which magnifies its relative error.
	firstShare = 0.4
)

// A demand is what a mesh must do.
type demand[F mesh.Float] struct {
	// frequency is the highest, and duration the time for which waves travel.
	frequency, duration float64
	share               float64 // of the tolerance
	// layer is the factor by which a layer must absorb more than at the highest frequency.
	layer   float64
	corners []nvb.Corner // besides those of the setup
	spots   []spot[F]
}

// A spot is a singular point of a load that is heard from so near that the wavelength does not resolve
// its field there.
type spot[F mesh.Float] struct {
	at      mesh.Point[F]
	nearest float64 // the distance of a receiver
}

// newDemand returns the first demand of a problem with the frequencies from low to high.
func (m *engine[F]) newDemand(p Problem[F], low, high float64) demand[F] {
	need := demand[F]{frequency: high, duration: m.crossing, share: firstShare, layer: 1}
	// In a domain smaller than a wavelength, the field varies with the domain and not with the wave.
	if m.isOpen() {
		need.layer, need.share = high/low, firstShare*min(1, 2*high*m.crossing)
	} else if need.frequency = max(high, 1/m.crossing); m.rate > 0 {
		const mostCrossings = 10 // Longer reverberation is left for the responses to show.
		need.duration = min(max(m.crossing, 1/m.rate), mostCrossings*m.crossing)
	}
	for _, load := range p.Loads {
		for _, source := range m.singularPoints(load) {
			nearest := math.Inf(1)
			for _, receiver := range p.Receivers {
				if distance := source.Distance(receiver); distance > m.resolution() {
					nearest = min(nearest, distance)
				}
			}
			if nearest*need.frequency < m.slowest {
				need.spots = append(need.spots, spot[F]{source, nearest})
			}
		}
	}
	return need
}

// singularPoints returns the sources of a load, and the ends of its driven sides.
func (m *engine[F]) singularPoints(load Load[F]) (points []mesh.Point[F]) {
	for _, source := range load.Sources {
		points = append(points, source.At)
	}
	for _, key := range medium.NamedKeys(load.Boundary) {
		edges, _ := m.mesh.Select(1, key) // an unknown group is reported with the load
		meeting := map[int32]int{}
		for _, e := range edges {
			meeting[m.mesh.Edges()[e][0]]++
			meeting[m.mesh.Edges()[e][1]]++
		}
		for _, v := range slices.Sorted(maps.Keys(meeting)) {
			if meeting[v] == 1 {
				points = append(points, m.mesh.Vertices()[v])
			}
		}
	}
	return points
}

// resolution returns the distance below which a receiver counts as lying on a source.
func (m *engine[F]) resolution() float64 {
	lo, hi := m.mesh.Bounds()
	return max(1e-6*lo.Distance(hi), 1000*num.Eps[F]()*max(lo.Distance(mesh.Point[F]{}), hi.Distance(mesh.Point[F]{})))
}

// coincidences warns of the first receiver that lies on a source.
func coincidences[F mesh.Float](p Problem[F], resolution float64) []string {
	for _, load := range p.Loads {
		for _, source := range load.Sources {
			if k := slices.IndexFunc(p.Receivers, func(at mesh.Point[F]) bool { return at.Distance(source.At) <= resolution }); k >= 0 {
				return []string{fmt.Sprintf("receiver %d lies on the source at %v, where the field is infinite, so its response depends on the mesh; move it away", k+1, source.At)}
			}
		}
	}
	return nil
}

// layOut makes the mesh that meets a demand.
func (m *engine[F]) layOut(ctx context.Context, need demand[F]) (l sizing.Layout[F], err error) {
	s := m.setup
	request := sizing.Request[F]{
		Tolerance: s.Tolerance, Frequency: need.frequency / pulseRatio, Duration: need.duration, Degree: s.Degree,
		Share: need.share, Steady: true, LayerFactor: need.layer, Material: m.plan.Material, Boundary: m.plan.Boundary,
		CheckSize: func(degree int, triangles float64) error {
			// Most of the bytes are those of the factor, whose rows grow like the logarithm.
			unknowns := triangles * [...]float64{2: 3, 3: 6.5, 4: 11}[degree]
			return front.Limits(s.Limits).CheckMesh(degree, triangles, unknowns*(1500+80*math.Log2(unknowns)), true)
		},
	}
	start, err := plan.Separate(m.mesh)
	if err != nil {
		return l, err
	}
	if request.Corners, err = m.plan.GivenCorners(start); err != nil {
		return l, err
	}
	request.Corners = append(request.Corners, need.corners...)
	if start, err = m.resolveSpots(ctx, start, need); err != nil {
		return l, err
	}
	sized, err := sizing.New(ctx, start, request)
	if err != nil {
		return l, err
	}
	l, err = sized.Refine(ctx)
	l.Warnings = slices.Concat(m.plan.Mistakes(m.mesh), l.Warnings)
	return l, err
}

// resolveSpots halves the triangles around each spot until they are narrow beside their distance from
// it, or beside that of its receiver. The field there is a logarithm, which has no other scale.
func (m *engine[F]) resolveSpots(ctx context.Context, start *mesh.Mesh[F], need demand[F]) (_ *mesh.Mesh[F], err error) {
	ratio := min(0.6, math.Pow(need.share*m.setup.Tolerance/0.02, 1/float64(m.setup.Degree+1)))
	for len(need.spots) > 0 {
		wide := make([]bool, len(start.Triangles()))
		for t := range wide {
			centre, width := start.Centroid(int32(t)), start.Diameter(int32(t))
			wide[t] = slices.ContainsFunc(need.spots, func(s spot[F]) bool {
				distance := max(s.nearest, centre.Distance(s.at))
				return width > ratio*distance && (distance-width)*need.frequency < m.slowest
			})
		}
		if !slices.Contains(wide, true) {
			break
		}
		start, err = nvb.Divide(ctx, start, func(t int32) int {
			if wide[t] {
				return 2
			}
			return 1
		}, m.plan.Limits)
		if err != nil {
			return nil, err
		}
	}
	return start, nil
}
