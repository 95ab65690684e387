package plot

import (
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"
)

// A tick marks a value on an axis. One without a label is minor.
type tick struct {
	value float64
	label string
}

// linearTicks returns at most about count ticks in r, at the multiples of 1, 2
// or 5 times a power of ten, with the digits that tell them apart.
func linearTicks(r interval, count float64) []tick {
	if r.flat() {
		return nil
	}
	power := decade(r.length() / count)
	step := math.Pow10(power)
	switch need := r.length() / count / step; {
	case need > 5:
		power++
		step *= 10
	case need > 2:
		step *= 5
	case need > 1:
		step *= 2
	}
	const slack = 1e-6 // keeps a tick that rounding puts just past an end
	var ticks []tick
	for k := math.Ceil(r.lo/step - slack); k <= r.hi/step+slack; k++ {
		ticks = append(ticks, tick{value: k * step, label: label(k*step, decade(r.peak()), power)})
	}
	return ticks
}

// spacedTicks returns linearTicks whose labels fit side by side on an axis.
func spacedTicks(r interval, length, em vg.Length) []tick {
	count := max(float64(length/em)/tickSpacing, 3)
	widest := widestLabel(linearTicks(r, count), em)
	return linearTicks(r, max(min(count, float64(length/(widest+em))), 1))
}

func widestLabel(ticks []tick, em vg.Length) (widest vg.Length) {
	for _, t := range ticks {
		widest = max(widest, textStyle(em, 0, 0).Width(t.label))
	}
	return widest
}

// logTicks returns ticks at the powers of ten in r and between them. The shorter
// r is, the more of them have labels.
func logTicks(r interval) []tick {
	decades := math.Log10(r.hi) - math.Log10(r.lo)
	if decades < 0.7 {
		return linearTicks(r, 6)
	}
	every := int(decades/9) + 1
	var ticks []tick
	for power := decade(r.lo); power <= decade(r.hi); power++ {
		for digit := 1; digit <= 9; digit++ {
			t := tick{value: float64(digit) * math.Pow10(power)}
			switch {
			case t.value < r.lo || t.value > r.hi || digit > 1 && every > 1:
				continue
			case digit == 1 && power%every == 0, decades < 2.2 && (digit == 2 || digit == 5):
				t.label = strings.TrimPrefix(scientific(t.value, power, 0), "1×")
				if r.lo >= 5e-4 && r.hi <= 1e5 {
					t.label = strconv.FormatFloat(t.value, 'f', max(-power, 0), 64)
				}
			}
			ticks = append(ticks, t)
		}
	}
	return ticks
}

func decade(x float64) int { return int(math.Floor(math.Log10(x) + 1e-12)) }

// label formats x for an axis whose digits run from 10^first to 10^last.
func label(x float64, first, last int) string {
	switch {
	case x == 0:
		return "0"
	case first < -3 || last > 4:
		return scientific(x, max(first, last), max(first-last, 0))
	}
	return withMinus(strconv.FormatFloat(x, 'f', max(-last, 0), 64))
}

func scientific(x float64, power, decimals int) string {
	return withMinus(strconv.FormatFloat(x/math.Pow10(power), 'f', decimals, 64)) + "×10" +
		translate(withMinus(strconv.Itoa(power)), ordinary, superscripts)
}
