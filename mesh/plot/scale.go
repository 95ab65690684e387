package plot

import (
	"image/color"
	"math"
)

// levels is the number of colours in a scale. It is odd, so that zero has its
// own, and leaves room in a GIF's palette for text and markers.
const levels = 215

// The colour maps are Cynthia Brewer's YlGnBu and her RdBu reversed, from ColorBrewer.
var (
	sequentialStops = []uint32{0xffffd9, 0xedf8b1, 0xc7e9b4, 0x7fcdbb, 0x41b6c4, 0x1d91c0, 0x225ea8, 0x253494, 0x081d58}
	divergingStops  = []uint32{0x053061, 0x2166ac, 0x4393c3, 0x92c5de, 0xd1e5f0, 0xf7f7f7, 0xfddbc7, 0xf4a582, 0xd6604d, 0xb2182b, 0x67001f}
)

func rgb(hex uint32) color.RGBA {
	return color.RGBA{uint8(hex >> 16), uint8(hex >> 8), uint8(hex), 0xff}
}

// A scale maps values to colours.
type scale struct {
	bar    interval // values beyond it saturate
	span   interval // the values at the ends of the colour map
	colors [levels]color.RGBA
	palest int // the level of the weakest values
}

// signed reports whether r has both signs by more than rounding or a solver's
// tolerance would explain.
func signed(r interval) bool { return min(-r.lo, r.hi) > 1e-4*r.peak() }

// autoscale returns the ends of the colour bar for values in r.
func autoscale(r interval, colors Colors) (lo, hi float64) {
	switch {
	case r.lo > r.hi || r.peak() <= 1/maxValue:
		return -1, 1
	case colors == Diverging || colors == Automatic && signed(r):
		return -r.peak(), r.peak()
	case r.flat():
		return r.lo - r.peak()/2, r.hi + r.peak()/2
	}
	return r.lo, r.hi
}

func newScale(lo, hi float64, colors Colors) *scale {
	s := &scale{bar: interval{lo, hi}, span: interval{lo, hi}}
	stops := sequentialStops
	if colors == Diverging || colors == Automatic && signed(s.bar) {
		stops = divergingStops
		s.palest = levels / 2
		s.span = interval{-s.bar.peak(), s.bar.peak()}
	}
	count := len(stops)
	for i := range s.colors {
		position := float64(i*(count-1)) / (levels - 1)
		k := min(int(position), count-2)
		s.colors[i] = mix(rgb(stops[k]), rgb(stops[k+1]), position-float64(k))
	}
	return s
}

func (s *scale) level(value float64) int {
	value = min(max(value, s.bar.lo), s.bar.hi)
	return int((value-s.span.lo)/s.span.length()*(levels-1) + 0.5)
}

func (s *scale) at(value float64) color.RGBA { return s.colors[s.level(value)] }

// showing returns the share of a backdrop that shows through the colour of a level.
func (s *scale) showing(level int) float64 {
	weakness := 1 - math.Abs(float64(level-s.palest))/float64(levels-1-s.palest)
	return weakness * weakness * weakness
}

// over returns the colour of a value over a shade of a backdrop.
func (s *scale) over(value float64, shade uint8) color.RGBA {
	level := s.level(value)
	if shade == 0 {
		return s.colors[level]
	}
	return darken(s.colors[level], shade, s.showing(level))
}

// mix returns the opaque colour at share t of the way from a to b.
func mix(a, b color.Color, t float64) color.RGBA {
	ar, ag, ab, _ := a.RGBA()
	br, bg, bb, _ := b.RGBA()
	channel := func(x, y uint32) uint8 { return uint8(math.Round(((1-t)*float64(x) + t*float64(y)) / 0x101)) }
	return color.RGBA{channel(ar, br), channel(ag, bg), channel(ab, bb), 0xff}
}
