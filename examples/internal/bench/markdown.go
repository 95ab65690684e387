package main

import (
	"fmt"
	"math"
	"os"
	"regexp"
	"runtime"
	"strconv"
	"strings"

	"github.com/swell/swell/internal/simd"
)

// say prints a paragraph.
func (b *bench) say(format string, args ...any) { fmt.Fprintf(b.out, "\n"+format+"\n", args...) }

// table starts a table, whose rows are printed as they are measured.
func (b *bench) table(heads ...string) {
	fmt.Fprintln(b.out)
	b.row(heads...)
	fmt.Fprintln(b.out, strings.Repeat("| --- ", len(heads))+"|")
}

func (b *bench) row(cells ...string) { fmt.Fprintf(b.out, "| %s |\n", strings.Join(cells, " | ")) }

func (b *bench) introduce() {
	fmt.Fprintln(b.out, "# Benchmarks")
	b.say("%s, %d cores in use, %s kernels, %s on %s/%s.",
		processor(), runtime.GOMAXPROCS(0), simd.Level(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
	b.say("Times are wall times: the best of %d runs for cases under %v, and otherwise one run. A dash was not measured.", b.repeat, shortCase)
	if b.quick {
		b.say("**The cases are shrunk by -quick, so the targets do not apply.**")
	}
}

// processor names the processor where Linux tells of it.
func processor() string {
	info, _ := os.ReadFile("/proc/cpuinfo") // Elsewhere there is no such file, and no match.
	if match := regexp.MustCompile(`model name\s*: (.*)`).FindSubmatch(info); match != nil {
		return string(match[1])
	}
	return "Unknown processor"
}

// number gives three digits and a unit, or a dash for NaN.
func number(x float64, unit string) string {
	if math.IsNaN(x) {
		return "–"
	}
	decimals := 0
	if x > 0 {
		decimals = max(0, 2-int(math.Floor(math.Log10(x))))
	}
	return strconv.FormatFloat(x, 'f', decimals, 64) + unit
}

func seconds(x float64) string {
	if x < 1 {
		return number(1e3*x, " ms")
	}
	return number(x, " s")
}

func megabytes(x float64) string { return number(x/1e6, " MB") }
func percent(x float64) string   { return number(100*x, " %") }
func times(x float64) string     { return number(x, "×") }
func whole(x float64) string     { return fmt.Sprintf("%.0f", x) }

// A target is what a figure must reach, and the goal beyond that. Zero means none.
type target struct{ must, goal float64 }

// cells returns the target in a format, and how x fares against it.
func (t target) cells(x float64, format func(float64) string) []string {
	cells := []string{"", "", ""}
	if t.must == 0 {
		return cells
	}
	cells[0] = format(t.must)
	if t.goal != 0 {
		cells[1] = format(t.goal)
	}
	reaches := func(bound float64) bool { return x >= bound }
	if t.goal != 0 && t.goal < t.must { // a cost, of which less is better
		reaches = func(bound float64) bool { return x <= bound }
	}
	switch {
	case math.IsNaN(x):
		cells[2] = "–"
	case t.goal != 0 && reaches(t.goal):
		cells[2] = "goal met"
	case reaches(t.must):
		cells[2] = "met"
	default:
		cells[2] = "**missed**"
	}
	return cells
}

// comparison starts a table for compare.
func (b *bench) comparison(other string) {
	b.table("Measure", "swell", other, "Ratio", "Must", "Goal", "Result")
}

// compare prints two costs, and the ratio of theirs to ours against its target.
func (b *bench) compare(measure string, format func(float64) string, ours, theirs float64, t target) {
	ratio := theirs / ours
	b.row(append([]string{measure, format(ours), format(theirs), times(ratio)}, t.cells(ratio, times)...)...)
}

// judge prints a figure against its target.
func (b *bench) judge(measure string, format func(float64) string, x float64, t target) {
	b.row(append([]string{measure, format(x)}, t.cells(x, format)...)...)
}
