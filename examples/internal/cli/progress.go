package cli

import (
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"time"
)

const (
	redraw   = 100 * time.Millisecond // between drawings of a bar, and before the first
	barWidth = 30
)

// A Progress is the progress bar of one phase. It shows on a terminal only, and
// only if the phase takes long enough to notice.
type Progress struct {
	terminal     io.Writer // nil if there is none
	label        string
	start, drawn time.Time
	width        int // of the longest line so far
}

// NewProgress returns a bar on w, which the caller must Close.
func NewProgress(w io.Writer, label string) *Progress {
	now := time.Now()
	p := &Progress{label: label, start: now, drawn: now}
	if f, ok := w.(*os.File); ok {
		if info, err := f.Stat(); err == nil && info.Mode()&fs.ModeCharDevice != 0 {
			p.terminal = w
		}
	}
	return p
}

// Update has the signature of the library's progress callbacks.
func (p *Progress) Update(done, total int) {
	if p.terminal == nil || done == 0 || time.Since(p.drawn) < redraw {
		return
	}
	p.drawn = time.Now()
	share := float64(done) / float64(total)
	left := time.Duration(float64(p.drawn.Sub(p.start)) * (1 - share) / share)
	line := fmt.Sprintf("%s [%-*s] %3.0f %%, %v left",
		p.label, barWidth, strings.Repeat("=", int(share*barWidth)), 100*share, left.Round(time.Second))
	p.width = max(p.width, len(line))
	fmt.Fprintf(p.terminal, "\r%-*s", p.width, line)
}

// Close erases the bar.
func (p *Progress) Close() {
	if p.width > 0 {
		fmt.Fprintf(p.terminal, "\r%*s\r", p.width, "")
	}
}
