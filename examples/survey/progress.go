package main

import (
	"fmt"
	"io"
	"sync"
	"time"

	"github.com/swell/swell/examples/internal/cli"
)

// ticksPerShot is the resolution of the bar.
const ticksPerShot = 1000

// A progress shows a bar for all shots on a terminal, and prints a line for each finished shot,
// which also suits a log. It is safe for concurrent use.
type progress struct {
	mutex                  sync.Mutex
	stdout, stderr         io.Writer
	bar                    *cli.Progress
	start                  time.Time
	shots, finished, ticks int
}

func newProgress(stdout, stderr io.Writer, shots int) *progress {
	return &progress{stdout: stdout, stderr: stderr, bar: cli.NewProgress(stderr, "shots"), start: time.Now(), shots: shots}
}

// follow returns the callback for the steps of one shot.
func (p *progress) follow() func(done, total int) {
	counted := 0
	return func(done, total int) {
		ticks := max(counted, int(ticksPerShot*float64(done)/float64(total)))
		p.mutex.Lock()
		defer p.mutex.Unlock()
		p.ticks, counted = p.ticks+ticks-counted, ticks
		p.bar.Update(p.ticks, p.shots*ticksPerShot)
	}
}

// skip takes a shot out of the work.
func (p *progress) skip() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.shots--
}

func (p *progress) finish(shot int, stepping time.Duration, warnings []string) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.finished++
	p.bar.Close()
	left := float64(time.Since(p.start)) * float64(p.shots*ticksPerShot-p.ticks) / float64(max(p.ticks, 1))
	fmt.Fprintf(p.stdout, "shot %-6d stepped in %.3g s; %d of %d done, %v left\n",
		shot, stepping.Seconds(), p.finished, p.shots, time.Duration(left).Round(time.Second))
	warn(p.stderr, shot, warnings)
}

// close erases the bar and sums up.
func (p *progress) close() {
	p.bar.Close()
	if elapsed := time.Since(p.start); p.finished > 0 {
		fmt.Fprintf(p.stdout, "time        %.3g s for each shot, %v in all\n", elapsed.Seconds()/float64(p.finished), elapsed.Round(time.Millisecond))
	}
}
