package cli

import (
	"io"
	"io/fs"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
)

// redraw is the time between drawings of a bar, and before the first.
const redraw = 100 * time.Millisecond

// A Progress is the progress bar of one phase. It shows on a terminal only, and
// only if the phase takes long enough to notice.
type Progress struct {
	terminal io.Writer // nil if there is none
	label    string
	start    time.Time
	bar      *progressbar.ProgressBar
}

// NewProgress returns a bar on w, which the caller must Close.
func NewProgress(w io.Writer, label string) *Progress {
	p := &Progress{label: label, start: time.Now()}
	if f, ok := w.(*os.File); ok {
		if info, err := f.Stat(); err == nil && info.Mode()&fs.ModeCharDevice != 0 {
			p.terminal = w
		}
	}
	return p
}

// Update has the signature of the library's progress callbacks.
func (p *Progress) Update(done, total int) {
	if p.terminal == nil || time.Since(p.start) < redraw {
		return
	}
	if p.bar == nil {
		p.bar = progressbar.NewOptions(total,
			progressbar.OptionSetWriter(p.terminal),
			progressbar.OptionSetDescription(p.label),
			progressbar.OptionThrottle(redraw),
			progressbar.OptionClearOnFinish())
	}
	_ = p.bar.Set(done) // A bar that cannot be drawn is no reason to stop.
}

// Close erases the bar.
func (p *Progress) Close() {
	if p.bar != nil {
		_ = p.bar.Finish()
	}
}
