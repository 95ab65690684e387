package plot

import (
	"cmp"
	"image"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/mesh"
)

// A GatherView sets how a gather is shown. The zero value is the recommended choice.
type GatherView struct {
	Title string
	// XLabel and YLabel name the axes. They are "trace" and "t" if empty.
	XLabel, YLabel string
	// First and Last are the positions of the first and the last trace, which the
	// others divide evenly. If they are equal, or there is one trace, the traces are
	// numbered from 1.
	First, Last float64
	// Clip is the value at which colours saturate. Zero means that the strongest hundredth
	// of the samples that are not silent saturate, which keeps weak arrivals visible.
	Clip float64
	// Size is the width of the image of the traces in pixels, from 100 to 8000. Zero
	// means 1200.
	Size int
}

// Gather draws traces side by side into a PNG file, as an image with a colour bar.
// Time runs downward, and the samples are at the times 0, interval, and so on.
func Gather[F mesh.Float](path string, traces [][]F, interval float64, view GatherView) error {
	if err := cmp.Or(checkExtension(path, ".png"), checkSize(view.Size), checkGather(traces, interval, view)); err != nil {
		return err
	}
	first, last := view.First, view.Last
	if first == last || len(traces) == 1 {
		first, last = 1, float64(len(traces))
	}
	if first > last {
		traces = slices.Clone(traces)
		slices.Reverse(traces)
		first, last = last, first
	}
	spacing := 1.0
	if len(traces) > 1 {
		spacing = (last - first) / float64(len(traces)-1)
	}
	clip := view.Clip
	if clip == 0 {
		clip = autoclip(traces)
	}
	colors := newScale(-clip, clip, Diverging)
	fig := newGatherFigure(view, first-spacing/2, last+spacing/2, float64(len(traces[0])-1)*interval, colors)
	img := fig.blank()
	shadeGather(fig.inside(img), traces, colors)
	fig.finish(img, view.Title)
	return writePNG(path, img)
}

func checkGather[F mesh.Float](traces [][]F, interval float64, view GatherView) error {
	switch {
	case len(traces) == 0:
		return invalid("the gather has no traces")
	case !num.Positive(interval) || !drawable(interval*float64(len(traces[0]))):
		return invalid("the interval of the gather is %g; it must be positive and finite", interval)
	case !drawable(view.First) || !drawable(view.Last):
		return invalid("the traces lie from %g to %g; both must be finite", view.First, view.Last)
	case view.Clip < 0 || !drawable(view.Clip):
		return invalid("the clip is %g; it must be positive and finite, or zero", view.Clip)
	}
	for i, trace := range traces {
		if len(trace) < 2 || len(trace) != len(traces[0]) {
			return invalid("trace %d has %d samples and the first has %d; all need the same number, at least two", i, len(trace), len(traces[0]))
		}
		for k, v := range trace {
			if !drawable(float64(v)) {
				return invalid("sample %d of trace %d is %v", k, i, v)
			}
		}
	}
	return nil
}

// autoclip returns the size that a hundredth of the samples exceed, not counting
// the silent ones.
func autoclip[F mesh.Float](traces [][]F) float64 {
	peak := 0.0
	for _, trace := range traces {
		peak = max(peak, float64(slices.Max(trace)), -float64(slices.Min(trace)))
	}
	if peak <= 1/maxValue {
		return 1
	}
	// A histogram of the logarithms needs no copy of the samples.
	const octaves, perOctave = 14, 16
	var counts [octaves * perOctave]int
	heard := 0
	for _, trace := range traces {
		for _, v := range trace {
			if bin := -perOctave * math.Log2(math.Abs(float64(v))/peak); bin < float64(len(counts)) {
				counts[int(bin)]++
				heard++
			}
		}
	}
	bin := 0
	for louder := counts[0]; louder < heard/100; louder += counts[bin] {
		bin++
	}
	return peak * math.Exp2(-float64(bin)/perOctave)
}

// newGatherFigure lays out labelled axes for positions from left to right and times
// down to the end.
func newGatherFigure(view GatherView, left, right, end float64, colors *scale) *figure {
	width := cmp.Or(view.Size, pictureSize)
	em := vg.Length(chartFontSize * float64(width))
	positions, times := interval{left, right}, interval{0, end}
	xTicks, yTicks, barTicks := spacedTicks(positions, vg.Length(width), em), linearTicks(times, 10), linearTicks(colors.bar, 8)
	if view.First == view.Last { // Traces have whole numbers.
		xTicks = linearTicks(positions, min(right-left, 10))
	}
	corner := image.Pt(int(widestLabel(yTicks, em)+3*em), int(em))
	if view.Title != "" {
		corner.Y = int(2.4 * em)
	}
	f := &figure{ruler: ruler{em: em}, area: image.Rect(0, 0, width, width*3/4).Add(corner)}
	beyond := image.Pt(int((barGap+barWidth+1.3)*em+widestLabel(barTicks, em)), int(3.6*em))
	f.canvas, f.layer = newCanvas(f.area.Max.Add(beyond), image.Transparent)
	box := f.box(f.area)
	f.frame(box)
	f.xAxis(box, positions.share, xTicks)
	f.yAxis(box, interval{end, 0}.share, yTicks, -1)
	f.drawBar(colorBar{values: colors.bar, ticks: barTicks, at: colors.at})
	f.name(box, vg.Point{X: 1.1 * em, Y: 1.1 * em}, legible(cmp.Or(view.XLabel, "trace")), legible(cmp.Or(view.YLabel, "t")))
	return f
}

// shadeGather colours each pixel by the strongest value in it, so that no arrival
// falls between two pixels or cancels within one.
func shadeGather[F mesh.Float](img *image.RGBA, traces [][]F, colors *scale) {
	width, height, last := img.Rect.Dx(), img.Rect.Dy(), len(traces[0])-1
	perRow := float64(last) / float64(height)
	for x := range width {
		first := x * len(traces) / width
		column := traces[first:max(first+1, (x+1)*len(traces)/width)]
		for y := range height {
			strongest := 0.0
			consider := func(v float64) {
				if math.Abs(v) > math.Abs(strongest) {
					strongest = v
				}
			}
			centre := (float64(y) + 0.5) * perRow
			before := int(centre)
			share := centre - float64(before)
			for _, trace := range column {
				consider((1-share)*float64(trace[before]) + share*float64(trace[before+1]))
				for k := (y*last + height - 1) / height; k <= (y+1)*last/height; k++ {
					consider(float64(trace[k]))
				}
			}
			img.SetRGBA(x, y, colors.at(strongest))
		}
	}
}
