package main

import (
	"context"
	"strings"
)

// extras times what small triangles and a layer add to a whole process.
func (b *bench) extras(ctx context.Context) error {
	b.table("Measure", "swell", "Must", "Goal", "Result")
	even, err := b.simulate(ctx, trial{"even", 1e-3}, "-precision", "float64")
	if err != nil {
		return err
	}
	b.judge("`even`, 0.001, in float64", seconds, even[wholeTime], target{})
	for _, c := range []struct {
		name string
		target
	}{{"speck", target{1.3, 1}}, {"sliver", target{1.5, 1}}, {"patch", target{4, 1}}} {
		f, err := b.simulate(ctx, trial{c.name, 1e-3}, "-precision", "float64")
		if err != nil {
			return err
		}
		b.judge("`"+c.name+"` over that", times, f[wholeTime]/even[wholeTime], c.target)
	}
	for _, t := range []trial{{"open", 1e-2}, {"open", 1e-3}} {
		flags, _, err := b.read(t)
		if err != nil {
			return err
		}
		with, err := b.timeSimulate(ctx, flags)
		if err != nil {
			return err
		}
		without, err := b.timeSimulate(ctx, strings.Replace(flags, "-boundary open", "", 1))
		if err != nil {
			return err
		}
		b.judge("The layer's share of "+t.String()+", beside rigid sides", percent, 1-without[wholeTime]/with[wholeTime], target{0.5, 0.25})
	}
	return nil
}
