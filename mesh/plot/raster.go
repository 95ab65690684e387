package plot

import (
	"image"
	"image/color"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/mesh"
)

// A raster knows how the value at each pixel of a window follows from those at
// the vertices. Once it is made, the cost of a field is that of its pixels.
type raster struct {
	vertices []int32 // those that some pixel depends on
	runs     []run
}

// A run is the part of a row of pixels whose centres lie in one triangle.
type run struct {
	x, y, length int32
	triangle     int32
	corners      [3]int32   // indices into raster.vertices
	first, step  [2]float32 // barycentric coordinates 1 and 2, and their change per pixel
}

func newRaster[F mesh.Float](m *mesh.Mesh[F], w window) *raster {
	r := new(raster)
	points := m.Vertices()
	for t, z := range m.Triangles() {
		r.scan(w, int32(t), z, [3]spot{locate(w, points[z[0]]), locate(w, points[z[1]]), locate(w, points[z[2]])})
	}
	index := num.Filled(len(points), int32(-1))
	for i := range r.runs {
		for k, v := range r.runs[i].corners {
			if index[v] < 0 {
				index[v] = int32(len(r.vertices))
				r.vertices = append(r.vertices, v)
			}
			r.runs[i].corners[k] = index[v]
		}
	}
	return r
}

// scan adds the runs of one triangle. Each edge is followed from its upper end,
// so both of its triangles agree on it and no pixel falls between them.
func (r *raster) scan(w window, triangle int32, corners [3]int32, p [3]spot) {
	for _, k := range [3]int{0, 1, 0} {
		if p[k+1].y < p[k].y {
			p[k], p[k+1] = p[k+1], p[k]
			corners[k], corners[k+1] = corners[k+1], corners[k]
		}
	}
	top, bottom := centres(p[0].y, p[2].y, w.height)
	for row := top; row < bottom; row++ {
		y := float64(row) + 0.5
		left, right := cross(p, 0, 2, y), cross(p, 0, 1, y)
		if y >= p[1].y {
			right = cross(p, 1, 2, y)
		}
		if right.x < left.x {
			left, right = right, left
		}
		first, end := centres(left.x, right.x, w.width)
		if first >= end {
			continue
		}
		next := run{x: int32(first), y: int32(row), length: int32(end - first), triangle: triangle, corners: corners}
		for k := range 2 {
			step := (right.weights[k+1] - left.weights[k+1]) / (right.x - left.x)
			next.first[k] = float32(left.weights[k+1] + step*(float64(first)+0.5-left.x))
			next.step[k] = float32(step)
		}
		r.runs = append(r.runs, next)
	}
}

// A crossing is where a row meets an edge, with its barycentric coordinates.
type crossing struct {
	x       float64
	weights [3]float64
}

func cross(p [3]spot, from, to int, y float64) (c crossing) {
	s := (y - p[from].y) / (p[to].y - p[from].y)
	c.x = p[from].x + s*(p[to].x-p[from].x)
	c.weights[from], c.weights[to] = 1-s, s
	return c
}

// gather returns the values at r.vertices, on the storage of dst if it fits.
func gather[F mesh.Float](dst []float64, r *raster, values []F) []float64 {
	dst = num.Resize(dst, len(r.vertices))
	for i, v := range r.vertices {
		dst[i] = float64(values[v])
	}
	return dst
}

// at returns the field at pixel i of the run, from gathered values.
func (r *run) at(i int32, seen []float64) float64 {
	a, b, c := seen[r.corners[0]], seen[r.corners[1]], seen[r.corners[2]]
	s, t := r.first[0]+float32(i)*r.step[0], r.first[1]+float32(i)*r.step[1]
	return a + float64(s)*(b-a) + float64(t)*(c-a)
}

// extent returns the range of the field over the pixels.
func (r *raster) extent(seen []float64) interval {
	extent := emptyInterval()
	for _, run := range r.runs {
		extent.add(run.at(0, seen))
		extent.add(run.at(run.length-1, seen))
	}
	return extent
}

func (r *raster) shade(img *image.RGBA, seen []float64, colors *scale, medium *backdrop) {
	pixel := 0
	for _, run := range r.runs {
		for i := range run.length {
			img.SetRGBA(int(run.x+i), int(run.y), colors.over(run.at(i, seen), medium.at(pixel)))
			pixel++
		}
	}
}

func (r *raster) fill(img *image.RGBA, c color.RGBA, medium *backdrop) {
	pixel := 0
	for _, run := range r.runs {
		for i := range run.length {
			img.SetRGBA(int(run.x+i), int(run.y), darken(c, medium.at(pixel), 1))
			pixel++
		}
	}
}
