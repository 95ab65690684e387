package main

import (
	"context"
	"fmt"
	"math"
	"regexp"
	"strconv"
)

// growth runs the cases as they are and with ten times the area in wavelengths, and then ever larger boxes.
func (b *bench) growth(ctx context.Context) error {
	b.say("examples/simulate in float32. The larger size of a case has √10 times the frequency.")
	b.table("Case", "Unknowns", "Steps", "Whole process", "For an unknown and a step", "Peak memory", "For an unknown")
	measure := func(name, flags string, extra ...string) error {
		f, err := b.timeSimulate(ctx, flags, extra...)
		if err == nil {
			b.row(name, whole(f[unknownCount]), whole(f[stepCount]), seconds(f[wholeTime]), number(1e9*f[wholeTime]/f[unknownCount]/f[stepCount], " ns"),
				megabytes(f[peakBytes]), number(f[peakBytes]/f[unknownCount], " bytes"))
		}
		return err
	}
	bothSizes := func(name, flags string, extra ...string) error {
		if err := measure(name, flags, extra...); err != nil {
			return err
		}
		return measure("Ten times that", regexp.MustCompile(`-frequency \S+`).ReplaceAllStringFunc(flags, func(flag string) string {
			frequency, _ := strconv.ParseFloat(flag[len("-frequency "):], 64) // The run before has accepted it.
			return fmt.Sprint("-frequency ", frequency*math.Sqrt(10))
		}), extra...)
	}
	for _, t := range []trial{{"wedge", 3e-3}, {"open", 1e-2}, {"lamb", 1e-2}, {"far", 1e-2}}[:b.sized(4, 1)] {
		flags, _, err := b.read(t)
		if err != nil {
			return err
		}
		if err := bothSizes(t.String(), flags); err != nil {
			return err
		}
	}
	if b.marmousi != "" {
		if err := bothSizes("Marmousi2", marmousiFlags+" -source 5000,-40 -precision float32", "-speed", b.marmousi); err != nil {
			return err
		}
	}
	// Two sides are driven, which makes every part of them a source, so that products skip nothing.
	const box = "-box 0,0,%[1]g,%[1]g -boundary open -drive top -boundary top=neumann -drive bottom -boundary bottom=neumann -frequency 1 -end 6 -receiver 1,1 -precision float32"
	for _, side := range []float64{100, 316}[:b.sized(2, 0)] {
		if err := measure(fmt.Sprintf("A square of %g wavelengths", side), fmt.Sprintf(box, side)); err != nil {
			return err
		}
	}
	return nil
}
