package tiled

import (
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/simd"
)

// Sweep takes so many products and updates of some shots, group by group.
func Sweep(a *Matrix[float64], count, products int) {
	shots, n := make([]*Product[float64], count), a.layout.Len()
	weights := num.Filled(n, 1e-9)
	for k := range shots {
		p, y, v := a.NewProduct().(*Product[float64]), simd.Aligned[float64](n), simd.Aligned[float64](n)
		defer p.team.Close()
		shots[k], p.x, p.touched = p, num.Filled(n, 1.0), [][]float64{y, v, weights}
		p.use = func(strip int, product []float64) {
			lo, hi := a.layout.Starts[strip], a.layout.Starts[strip+1]
			simd.Advance(y[lo:hi], y[lo:hi], v[lo:hi], product, weights[lo:hi])
		}
	}
	for range products {
		shots[0].team.RunOn(func(worker, part int) {
			groups := a.parts[part].groups
			for i := range groups {
				for _, p := range shots {
					p.multiplyGroup(&groups[i], &groups[min(i+1, len(groups)-1)], shots[0].scratch[worker])
				}
			}
		})
		shots[0].team.RunOn(func(worker, part int) {
			for _, p := range shots {
				p.sumSkeleton(worker, part)
			}
		})
	}
}
