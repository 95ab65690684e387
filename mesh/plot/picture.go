package plot

import (
	"cmp"
	"image"
	"image/png"
	"io"

	"github.com/swell/swell/internal/files/atomicfile"
	"github.com/swell/swell/mesh"
)

// Mesh draws the edges of m into a PNG file.
func Mesh[F mesh.Float](path string, m *mesh.Mesh[F], view View[F]) error {
	if err := cmp.Or(checkExtension(path, ".png"), view.check(m)); err != nil {
		return err
	}
	w := newWindow(m, view, pictureSize)
	r := newRaster(m, w)
	medium, err := newBackdrop(view, w, r)
	if err != nil {
		return err
	}
	fig := newFigure(w, view.Title != "", nil, medium)
	img := fig.blank()
	r.fill(fig.inside(img), meshFill, medium)
	edges := newPen(w, meshLineWidth)
	for _, e := range m.Edges() {
		edges.line(locate(w, m.Vertices()[e[0]]), locate(w, m.Vertices()[e[1]]))
	}
	edges.print(fig.inside(img), meshInk)
	annotate(fig, m, view.Markers)
	fig.finish(img, view.Title)
	return writePNG(path, img)
}

// Field draws the function with the given values at the vertices of m into a
// PNG file, with a colour bar and the outline of the domain.
func Field[F mesh.Float](path string, m *mesh.Mesh[F], values []F, view View[F]) error {
	if err := cmp.Or(checkExtension(path, ".png"), view.check(m), checkValues(m, values)); err != nil {
		return err
	}
	w := newWindow(m, view, pictureSize)
	r := newRaster(m, w)
	medium, err := newBackdrop(view, w, r)
	if err != nil {
		return err
	}
	seen := gather(nil, r, values)
	lo, hi := view.Min, view.Max
	if view.autoscaled() {
		extent := r.extent(seen)
		for v, p := range m.Vertices() {
			if w.holds(locate(w, p)) {
				extent.add(float64(values[v]))
			}
		}
		lo, hi = autoscale(extent, view.Colors)
	}
	colors := newScale(lo, hi, view.Colors)
	fig := newFigure(w, view.Title != "", colors, medium)
	annotate(fig, m, view.Markers)
	img := fig.blank()
	r.shade(fig.inside(img), seen, colors, medium)
	fig.finish(img, view.Title)
	return writePNG(path, img)
}

func writePNG(path string, img image.Image) error {
	return atomicfile.Write(path, func(w io.Writer) error { return png.Encode(w, img) })
}
