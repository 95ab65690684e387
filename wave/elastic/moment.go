package elastic

import (
	"fmt"
	"math"
	"slices"

	"github.com/swell/swell/internal/fem/corner"
	"github.com/swell/swell/internal/fem/element"
	"github.com/swell/swell/internal/fem/geometry"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/internal/medium"
)

// A moment tensor M at a point has the load M:∇v there. The gradient of the elements is an order
// less accurate than their values, and jumps between triangles. Taken at the point, it would make an
// explosion send S waves. So the load is ∫ φ M:∇v, for a smooth kernel φ around the point that
// gives any polynomial up to a high degree its value there. The errors of the elements oscillate,
// and cancel in that integral.

// deepestFoot is the depth under a free side, in radii of the kernel, down to which a source is shallow.
const deepestFoot = 0.1

// momentLoad returns the load of a moment at p, by node.
func (l *loader[F]) momentLoad(md *medium.Medium[F], sides medium.Sides, p mesh.Point[F], moment Moment) (map[int32][2]float64, error) {
	k, err := l.newKernel(md, p)
	if err != nil {
		return nil, fmt.Errorf("the source at %v: %w", p, err)
	}
	load := map[int32][2]float64{}
	l.addMoment(load, k, 0, 0, geometry.Tensor{{moment.XX, moment.XY}, {moment.XY, moment.YY}})
	// On a free side, a part of the moment only measures the traction, and so sends nothing but the
	// error of the elements. Taking that part away at the foot of a shallow source cancels its
	// error too.
	if _, found := l.findFoot(k, sides[medium.Open], p); found && l.Tolerance > 0 && slices.ContainsFunc(l.receivers, func(r mesh.Point[F]) bool {
		return l.isNear(sides[medium.Open], r, k.radius/2) && r.Distance(p) < 4*k.radius
	}) {
		l.Warnings = append(l.Warnings, fmt.Sprintf("the moment at %v and a receiver near it both lie at an open side, where the error may be "+
			"several times the tolerance; move that side half a wavelength further out", p))
	}
	foot, found := l.findFoot(k, sides[medium.Neumann], p)
	if found && l.deepMoments {
		l.Warnings = append(l.Warnings, fmt.Sprintf(
			"the moment at %v is so near a free side that the error may be several times the tolerance; set Moments", p))
	}
	if found && math.Hypot(foot.x, foot.y) < deepestFoot*k.radius {
		nx, ny := foot.nx, foot.ny
		tx, ty := moment.XX*nx+moment.XY*ny, moment.XY*nx+moment.YY*ny
		normal, shear := tx*nx+ty*ny, ty*nx-tx*ny
		lateral := normal * (1 - 2*float64(md.Shear()(foot.triangle, p)/md.Stiffness()(foot.triangle, p)))
		axes := geometry.Tensor{{nx, -ny}, {ny, nx}}
		l.addMoment(load, k, foot.x, foot.y, axes.Times(geometry.Tensor{{-normal, -shear}, {-shear, -lateral}}).Times(axes.Transposed()))
	}
	return load, nil
}

// addMoment adds the load of a moment at the offset (x, y) from the middle of a kernel.
func (m *engine[F]) addMoment(load map[int32][2]float64, k *kernel, x, y float64, moment geometry.Tensor) {
	basis := geometry.ElementOf[F](m.space)
	var g geometry.Triangle[F]
	var shapes [element.MaxNodes]element.Shape
	for i, weight := range k.weights(x, y) {
		q := k.points[i]
		g.PlaceIn(m.space, q.triangle)
		g.Offset(q.at[1], q.at[2])
		basis.Shapes(shapes[:], q.at)
		for a, node := range m.space.TriangleNodes(q.triangle) {
			dx, dy := g.Gradient(shapes[a])
			sum := load[node]
			load[node] = [2]float64{sum[0] + weight*(moment[0][0]*dx+moment[0][1]*dy), sum[1] + weight*(moment[1][0]*dx+moment[1][1]*dy)}
		}
	}
}

// isNear reports whether p is within a distance of some edges, which ascend, in the triangles
// around its own.
func (m *engine[F]) isNear(edges []int32, p mesh.Point[F], distance float64) bool {
	grid, around := m.space.Mesh(), &kernel{radius: distance}
	t, _, err := geometry.Locate(grid, p)
	if err != nil {
		return false
	}
	for _, v := range grid.Triangles()[t] {
		around.triangles = append(around.triangles, grid.TrianglesAround(v)...)
	}
	_, found := m.findFoot(around, edges, p)
	return found
}

// A foot is a point of a side, as an offset from a source, with its normal.
type foot struct {
	triangle     int32
	x, y, nx, ny float64
}

// findFoot returns the point under a kernel that is nearest to p on some edges, which ascend.
func (m *engine[F]) findFoot(k *kernel, edges []int32, p mesh.Point[F]) (nearest foot, found bool) {
	grid, least := m.space.Mesh(), k.radius
	var g geometry.Triangle[F]
	for _, t := range k.triangles {
		for side, e := range grid.TriangleEdges(t) {
			if _, listed := slices.BinarySearch(edges, e); !listed {
				continue
			}
			from, to, corners := corner.After[side], corner.Before[side], grid.Points(t)
			var at [3]float64
			at[to], _, _ = geometry.Foot(corners[from], corners[to], p)
			at[from] = 1 - at[to]
			g.PlaceIn(m.space, t)
			x, y := g.Offset(at[1], at[2])
			x0, y0 := corners[0].Sub(p)
			if distance := math.Hypot(x0+x, y0+y); distance < least {
				nx, ny, _ := g.Side(side)
				nearest, found, least = foot{t, x0 + x, y0 + y, nx, ny}, true, distance
			}
		}
	}
	return nearest, found
}
