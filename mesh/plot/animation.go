package plot

import (
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"slices"
	"time"

	"github.com/swell/swell/internal/files/atomicfile"
	"github.com/swell/swell/mesh"
)

// An Animation collects fields on one mesh as the frames of a GIF. They wait in
// a temporary file, so memory does not grow with their number and their common
// colour scale need not be known in advance.
//
// Unless the view gives Min and Max, the scale lets the highest and the lowest
// thousandth of all pixels saturate: the peak at a source would otherwise leave
// no contrast for the wave.
//
// An Animation is not safe for concurrent use.
type Animation[F mesh.Float] struct {
	mesh   *mesh.Mesh[F]
	view   View[F]
	window window
	raster *raster
	medium *backdrop
	spool  *os.File // the gathered values of each frame
	titles []string
	seen   []float64
}

// NewAnimation returns an animation without frames, which the caller must Close.
func NewAnimation[F mesh.Float](m *mesh.Mesh[F], view View[F]) (*Animation[F], error) {
	if err := view.check(m); err != nil {
		return nil, err
	}
	w := newWindow(m, view, animationSize)
	r := newRaster(m, w)
	medium, err := newBackdrop(view, w, r)
	if err != nil {
		return nil, err
	}
	spool, err := os.CreateTemp("", "swell-frames-")
	if err != nil {
		return nil, fmt.Errorf("start an animation: %w", err)
	}
	_ = os.Remove(spool.Name()) // Where an open file can be removed, a kill leaves nothing.
	view.Markers = slices.Clone(view.Markers)
	return &Animation[F]{mesh: m, view: view, window: w, raster: r, medium: medium, spool: spool}, nil
}

// Add appends a frame with one value per vertex; it does not keep the slice. The
// caption, such as the time, follows the view's title.
func (a *Animation[F]) Add(caption string, values []F) error {
	if err := checkValues(a.mesh, values); err != nil {
		return fmt.Errorf("frame %d: %w", len(a.titles), err)
	}
	a.seen = gather(a.seen, a.raster, values)
	if err := binary.Write(io.NewOffsetWriter(a.spool, a.offset(len(a.titles))), binary.NativeEndian, a.seen); err != nil {
		return fmt.Errorf("frame %d: %w", len(a.titles), err)
	}
	if a.view.Title != "" && caption != "" {
		caption = ", " + caption
	}
	a.titles = append(a.titles, a.view.Title+caption)
	return nil
}

// Save writes the frames so far as a GIF that loops. Each shows for the given
// time, rounded to the hundredths of a second that the format has and to at least
// two of them; zero means 50 ms.
func (a *Animation[F]) Save(ctx context.Context, path string, delay time.Duration) error {
	if err := checkExtension(path, ".gif"); err != nil {
		return err
	}
	if len(a.titles) == 0 {
		return invalid("the animation %q has no frames", path)
	}
	colors, err := a.scale(ctx)
	if err != nil {
		return err
	}
	fig := newFigure(a.window, slices.Max(a.titles) != "", colors, a.medium)
	annotate(fig, a.mesh, a.view.Markers)
	img := fig.blank()
	return atomicfile.Write(path, func(w io.Writer) error {
		gif := newGIF(w, img.Rect.Size(), gifPalette(colors, a.medium), cmp.Or(delay, 50*time.Millisecond))
		for i, title := range a.titles {
			if err := a.load(ctx, i); err != nil {
				return err
			}
			wipe(img)
			a.raster.shade(fig.inside(img), a.seen, colors, a.medium)
			fig.finish(img, title)
			if err := gif.frame(img); err != nil {
				return err
			}
		}
		return gif.close()
	})
}

// Close discards the frames. It does not touch saved files.
func (a *Animation[F]) Close() error {
	err := a.spool.Close()
	_ = os.Remove(a.spool.Name()) // Most systems let NewAnimation do this.
	return err
}

func (a *Animation[F]) offset(frame int) int64 { return 8 * int64(len(a.seen)) * int64(frame) }

// load reads a frame into a.seen.
func (a *Animation[F]) load(ctx context.Context, frame int) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	return binary.Read(io.NewSectionReader(a.spool, a.offset(frame), a.offset(1)), binary.NativeEndian, a.seen)
}

// scale returns the colour scale of all frames, from a sample of their pixels.
func (a *Animation[F]) scale(ctx context.Context) (*scale, error) {
	if !a.view.autoscaled() {
		return newScale(a.view.Min, a.view.Max, a.view.Colors), nil
	}
	const sampleSize = 200_000
	gap := 1 + a.window.width*a.window.height/max(sampleSize/len(a.titles), 1)
	random := rand.New(rand.NewPCG(1, 1))
	var sample []float64
	extent, next := emptyInterval(), 0
	for frame := range a.titles {
		if err := a.load(ctx, frame); err != nil {
			return nil, err
		}
		for _, run := range a.raster.runs {
			extent.add(run.at(0, a.seen))
			for ; next < int(run.length); next += 1 + random.IntN(2*gap-1) {
				sample = append(sample, run.at(int32(next), a.seen))
			}
			next -= int(run.length)
		}
	}
	if slices.Sort(sample); len(sample) > 0 {
		tail := len(sample) / 1000
		// A field that is nearly constant but for a speck keeps its whole range.
		if bulk := (interval{sample[tail], sample[len(sample)-1-tail]}); bulk.length() > extent.length()/100 {
			extent = bulk
		}
	}
	lo, hi := autoscale(extent, a.view.Colors)
	return newScale(lo, hi, a.view.Colors), nil
}
