package plot

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/swell/swell/internal/base/mark"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/mesh"
)

// ErrInvalid marks data or settings that cannot be drawn.
var ErrInvalid = mark.Input("cannot plot")

// A View sets how a mesh or a field is shown. The zero value shows all of it.
type View[F mesh.Float] struct {
	Title string
	// Lo and Hi are the lower left and upper right corners of the window to
	// show. If both are zero, it is the whole mesh.
	Lo, Hi mesh.Point[F]
	// Min and Max are the ends of a field's colour bar; values beyond them
	// saturate. If both are zero, they follow from the values in the window.
	Min, Max float64
	Colors   Colors
	Markers  []Marker[F]
	// Size is the longer side of the window in pixels, from 100 to 8000. Text
	// and lines scale with it. Zero means 1200, or 640 for an animation.
	Size int
	// Medium, if not nil, is shown in grey under the field, with a bar of its own that
	// MediumLabel names. It is called once for each pixel, with the triangle that holds
	// it. A medium that is the same everywhere is left out.
	Medium      func(triangle int32, p mesh.Point[F]) F
	MediumLabel string
}

// Colors is a colour map.
type Colors int

// The colour maps.
const (
	Automatic  Colors = iota // Diverging for values of both signs, else Sequential
	Diverging                // blue to red, and white at zero
	Sequential               // pale yellow to dark blue
)

// A Marker points out a place, such as a source or a receiver.
type Marker[F mesh.Float] struct {
	At    mesh.Point[F]
	Shape Shape
	Label string
}

// Shape is the symbol of a marker.
type Shape int

// The symbols. By custom a star is a source and a triangle a receiver.
const (
	Dot Shape = iota
	Star
	Triangle
)

const (
	pictureSize   = 1200
	animationSize = 640
	minSize       = 100
	maxSize       = 8000
	// maxValue keeps the differences of plotted values, with margins, finite.
	maxValue = 1e300
	// maxZoom does so for squared distances in pixels.
	maxZoom = 1e100
)

func invalid(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrInvalid, fmt.Sprintf(format, args...))
}

func drawable(x float64) bool { return -maxValue <= x && x <= maxValue }

func (v View[F]) zoomed() bool { return v.Lo != mesh.Point[F]{} || v.Hi != mesh.Point[F]{} }

func (v View[F]) autoscaled() bool { return v.Min == 0 && v.Max == 0 }

func (v View[F]) check(m *mesh.Mesh[F]) error {
	lo, hi := m.Bounds()
	dx, dy := v.Hi.Sub(v.Lo)
	zoom := lo.Distance(hi) / max(dx, dy)
	switch {
	case v.zoomed() && (!num.Positive(dx) || !num.Positive(dy)):
		return invalid("the window from %v to %v is empty or not finite; Lo must lie left of and below Hi", v.Lo, v.Hi)
	case v.zoomed() && (zoom > maxZoom || zoom < 1/maxZoom):
		return invalid("the window from %v to %v magnifies the mesh %.3g times; the limit is %g either way", v.Lo, v.Hi, zoom, maxZoom)
	case !v.autoscaled() && (v.Min >= v.Max || !drawable(v.Min) || !drawable(v.Max)):
		return invalid("the colour bar from %g to %g is empty or not finite; Min must be below Max", v.Min, v.Max)
	case v.Colors < Automatic || v.Colors > Sequential:
		return invalid("unknown colour map %d", v.Colors)
	}
	for i, m := range v.Markers {
		if !num.Finite(m.At.X) || !num.Finite(m.At.Y) {
			return invalid("marker %d is at %v", i, m.At)
		}
		if m.Shape < Dot || m.Shape > Triangle {
			return invalid("marker %d has the unknown shape %d", i, m.Shape)
		}
	}
	return checkSize(v.Size)
}

func checkSize(size int) error {
	if size != 0 && (size < minSize || size > maxSize) {
		return invalid("a size of %d pixels is not between %d and %d", size, minSize, maxSize)
	}
	return nil
}

func checkValues[F mesh.Float](m *mesh.Mesh[F], values []F) error {
	if len(values) != len(m.Vertices()) {
		return invalid("%d values for %d vertices; give one per vertex", len(values), len(m.Vertices()))
	}
	for v, x := range values {
		if !drawable(float64(x)) {
			return invalid("the value at vertex %d, %v, is %v", v, m.Vertices()[v], x)
		}
	}
	return nil
}

func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }

func checkExtension(path string, known ...string) error {
	if !slices.Contains(known, extension(path)) {
		return invalid("the name %q must end in %s", path, strings.Join(known, " or "))
	}
	return nil
}
