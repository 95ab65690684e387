package plot

import (
	"image/color"
	"math"

	"github.com/swell/swell/mesh"
)

// A backdrop is a medium in shades of grey, from none at its least value to darkest at
// its greatest. It shows where the field is weak, and gives way where that is strong.
type backdrop struct {
	bar    interval
	label  string
	depth  float64 // the shade of the greatest value
	shades []uint8 // of each pixel of a raster, in the order of its runs
}

const (
	darkestShade = 31
	darkness     = 0.45 // the share of the light that the darkest shade takes
	// darkestMean bounds the mean shade, so that a medium that is mostly at its greatest does
	// not drown the field.
	darkestMean = 11
)

// newBackdrop samples the view's medium at the pixels. It returns nil if there is
// no medium, or if that is the same everywhere.
func newBackdrop[F mesh.Float](view View[F], w window, r *raster) (*backdrop, error) {
	if view.Medium == nil {
		return nil, nil
	}
	b := &backdrop{bar: emptyInterval(), label: view.MediumLabel}
	var values []float64
	for _, run := range r.runs {
		for i := range run.length {
			p := mesh.Point[F]{X: F(w.x.lo + (float64(run.x+i)+0.5)*w.pixel), Y: F(w.y.hi - (float64(run.y)+0.5)*w.pixel)}
			value := float64(view.Medium(run.triangle, p))
			if !drawable(value) {
				return nil, invalid("the medium is %v at %v", value, p)
			}
			b.bar.add(value)
			values = append(values, value)
		}
	}
	if b.bar.flat() {
		return nil, nil
	}
	mean := 0.0
	for _, value := range values {
		mean += (value - b.bar.lo) / b.bar.length() / float64(len(values))
	}
	b.depth = min(darkestShade, darkestMean/mean)
	b.shades = make([]uint8, len(values))
	for k, value := range values {
		b.shades[k] = b.shade(value)
	}
	return b, nil
}

func (b *backdrop) shade(value float64) uint8 {
	return uint8(math.Round((value - b.bar.lo) / b.bar.length() * b.depth))
}

// at returns the shade of a pixel, which is none without a backdrop.
func (b *backdrop) at(pixel int) uint8 {
	if b == nil {
		return 0
	}
	return b.shades[pixel]
}

// darken returns c over a shade, of which the given share shows.
func darken(c color.RGBA, shade uint8, showing float64) color.RGBA {
	light := 1 - darkness*showing*float64(shade)/darkestShade
	return color.RGBA{uint8(light*float64(c.R) + 0.5), uint8(light*float64(c.G) + 0.5), uint8(light*float64(c.B) + 0.5), 0xff}
}

// shadedPalette returns at most as many colours as the scale has, for it and all
// its shades. Weak values, which fill most of a picture and show most of the
// medium, get most of them.
func shadedPalette(colors *scale) (palette color.Palette) {
	for stride := 1.0; len(palette) == 0 || len(palette) > levels; stride *= 1.03 {
		palette = palette[:0]
		for _, direction := range []int{1, -1} {
			for distance := max(0, -direction); ; {
				level := colors.palest + direction*distance
				if level < 0 || level >= levels {
					break
				}
				showing := colors.showing(level)
				steps := int(showing * darkestShade / stride)
				for k := range steps + 1 {
					palette = append(palette, darken(colors.colors[level], uint8(k*darkestShade/max(steps, 1)), showing))
				}
				distance += int(stride * (1.5 + float64(min(distance, 30))/30))
			}
		}
	}
	return palette
}
