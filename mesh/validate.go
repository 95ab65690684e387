package mesh

import (
	"context"
	"fmt"
	"math"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/fem/corner"
)

func checkArrays[F Float](vertices []Point[F], triangles [][3]int32) error {
	if len(triangles) == 0 {
		return invalid("there are no triangles")
	}
	if len(triangles) > MaxTriangles {
		return fmt.Errorf("mesh %w: %d triangles, and indices reach %d", ErrTooLarge, len(triangles), MaxTriangles)
	}
	for v, p := range vertices {
		if !num.Finite(p.X) || !num.Finite(p.Y) {
			return invalid("vertex %v is at %v", vertexIndex(v), p)
		}
	}
	for t, z := range triangles {
		for _, v := range z {
			if v < 0 || int(v) >= len(vertices) {
				return invalid("triangle %d has vertex %d, outside 0 to %d", t, v, len(vertices)-1)
			}
		}
	}
	return nil
}

// measure finds the range of the diameters. It refuses triangles whose area is lost
// in the rounding of their coordinates or falls outside the range of F.
func (m *Mesh[F]) measure(ctx context.Context) error {
	leastArea, mostArea, rounding := 1e-280, 1e280, 4*num.Eps[F]()
	if num.Single[F]() {
		leastArea, mostArea = 1e-34, 1e34
	}
	smallest, largest := math.Inf(1), 0.0
	for t := range int32(len(m.triangles)) {
		if t%(1<<16) == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		area, diameter := m.Area(t), m.Diameter(t)
		if diameter < smallest {
			smallest = diameter
		}
		if diameter > largest {
			largest = diameter
		}
		inRange := area > leastArea && area < mostArea
		if inRange && 2*area > rounding*(magnitude(m.vertices[m.triangles[t][0]])+diameter)*diameter {
			continue
		}
		if err := m.checkThin(t, inRange, rounding); err != nil {
			return err
		}
	}
	m.smallest, m.largest = smallest, largest
	return nil
}

// checkThin takes a close look at a triangle that may be too thin or small.
func (m *Mesh[F]) checkThin(t int32, inRange bool, rounding float64) error {
	p, z, area, diameter := m.Points(t), m.triangles[t], m.Area(t), m.Diameter(t)
	height, grain := 2*area/diameter, rounding*max(magnitude(p[0]), magnitude(p[1]), magnitude(p[2]))
	// Rounding alone can flatten a good triangle that is a few grains wide.
	tiny := diameter < 16*grain && z[0] != z[1] && z[1] != z[2] && z[2] != z[0]
	switch {
	case !tiny && !(height > rounding*diameter) && num.Finite(diameter):
		return invalid("triangle %v %v is degenerate; remove it or remesh", triangleIndex(t), p)
	case !inRange && (area != 0 || !tiny):
		return invalid("triangle %v %v has area %.3g, out of range for %s; change the unit of length",
			triangleIndex(t), p, area, num.Name[F]())
	case !(height > grain):
		return invalid("triangle %v %v is too thin for %s coordinates this large; move the mesh toward the origin or use float64",
			triangleIndex(t), p, num.Name[F]())
	}
	return nil
}

// checkHangingNodes looks for a boundary edge whose other side is covered, from
// end to end, by a straight chain of shorter boundary edges.
func (m *Mesh[F]) checkHangingNodes() error {
	following := make(map[int32][]int32, len(m.boundary))
	for _, e := range m.boundary {
		following[m.edges[e][0]] = append(following[m.edges[e][0]], m.edges[e][1])
	}
	for _, e := range m.boundary {
		a, b := m.edges[e][0], m.edges[e][1]
		node := m.stepToward(a, b, following[b])
		for v := node; v >= 0; v = m.stepToward(a, v, following[v]) {
			if v == a {
				return invalid("vertex %v at %v is a hanging node on edge %v–%v of triangle %v; split that triangle there",
					vertexIndex(node), m.vertices[node], vertexIndex(a), vertexIndex(b), triangleIndex(m.edgeTriangles[e][0]))
			}
		}
	}
	return nil
}

// stepToward returns the candidate that is the target or lies strictly between
// from and the target, or -1.
func (m *Mesh[F]) stepToward(target, from int32, candidates []int32) int32 {
	a, b := m.vertices[from], m.vertices[target]
	length := a.Distance(b)
	slack := 1e-6*length + 2*num.Eps[F]()*max(magnitude(a), magnitude(b))
	for _, v := range candidates {
		p := m.vertices[v]
		between := p.Distance(a) < length && p.Distance(b) < length
		if v == target || between && math.Abs(cross(a, b, p)) <= slack*length && !m.isTriangle(from, v, target) {
			return v
		}
	}
	return -1
}

func (m *Mesh[F]) isTriangle(a, b, c int32) bool {
	for _, t := range m.TrianglesAround(a) {
		if z := m.triangles[t]; corner.Find(z, b) >= 0 && corner.Find(z, c) >= 0 {
			return true
		}
	}
	return false
}
