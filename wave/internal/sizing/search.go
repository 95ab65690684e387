package sizing

import (
	"cmp"
	"math"

	"github.com/swell/swell/internal/fem/element"
	"github.com/swell/swell/wave/internal/accuracy"
)

// A goal is what a mesh must achieve for a Ricker pulse.
type goal struct {
	tolerance, periods float64
	corners            float64 // the error set aside for them
}

// A rule decides the parts of every triangle.
type rule struct {
	degree int
	// width is the most that the even width of a piece may be. A triangle that is much wider or
	// more skewed than its neighbours gets more parts, so that it evaluates points no worse than
	// an equilateral one of outlier times that width.
	width, outlier float64
}

// A demand holds what a rule needs to know of a cell, for one degree.
type demand struct {
	evenWidth  float64
	pointWidth float64 // of the equilateral triangle that evaluates points as well
	leastParts float64 // for its curves and its detail
}

func newDemand(c *cell, degree int, tolerance float64) demand {
	root := 1 / float64(degree+1)
	factor := c.PointFactor()
	if c.unvisited {
		factor /= mostElsewhere
	}
	d := demand{evenWidth: c.evenWidth, pointWidth: c.Width * math.Exp(root*math.Log(factor+c.RoughFactor(degree)/3))}
	if c.outside {
		d.pointWidth = 0
	}
	if c.turn > 0 {
		// Near a curve of radius a, a wave has a part of the size k a that varies like a/r.
		size := min(1, 2*math.Pi*c.Width/c.turn)
		d.leastParts = c.turn / 4 * math.Pow(4*size/tolerance, root)
	}
	d.leastParts = max(d.leastParts, c.Width/float64(degree)/c.spacing)
	return d
}

// parts returns the number of parts into which a side is divided. It rounds down from up to a
// quarter above a whole number, since one more part is costly where there are few.
func (r rule) parts(d demand) float64 {
	return math.Ceil(max(max(d.evenWidth, d.pointWidth/r.outlier)/r.width-0.25, d.leastParts, 1))
}

// judge returns the forecast of a rule, with the cheapest step that meets the goal.
func judge(samples []sample, r rule, g goal, longestStep float64) forecast {
	census := Census{Solid: samples[0].Ratio > 0, Periods: g.periods}
	f := predict(samples, r.degree, g.periods, func(s *sample) (_, _ float64) { return r.parts(s.demand), r.parts(s.neighbours) }, &census)
	f.rule, f.estimate.Corners, f.cost = r, g.corners, math.Inf(1)
	if step := f.estimate.LongestStep(accuracy.Ricker(), g.periods, g.tolerance, longestStep); step > 0 {
		var limit float64
		limit, f.cost = census.Cheapest(r.degree, f.work, LimitFor(step))
		f.estimate.Step, f.cost = StepFor(limit), f.cost+f.triangles*costs[r.degree].setup/g.periods
	}
	return f
}

// idealWidth returns the width of the equilateral triangles that just meet the goal, without
// any error in time.
func idealWidth(degree int, g goal) float64 {
	lo, hi := 1e-9, 1.0
	for hi > 1.01*lo {
		shape := accuracy.Shape{Width: math.Sqrt(lo * hi)}
		e := accuracy.Estimate{Degree: degree, Points: accuracy.Points(shape.PointError(degree), shape.PointError(degree))}
		if e.Slow, _ = shape.Dispersion(degree); e.Error(accuracy.Ricker(), g.periods) > g.tolerance {
			hi = shape.Width
		} else {
			lo = shape.Width
		}
	}
	return lo
}

// cheapest tries rules of one degree, from widths too large to some well below the first that
// meets the goal.
func cheapest(samples []sample, degree int, g goal, longestStep float64) forecast {
	const widest, ratio, pastFirst = 1.4, 1.035, 10
	best, width := forecast{cost: math.Inf(1)}, widest*idealWidth(degree, g)
	tried := map[float64]bool{} // Many rules give the same parts, which their sum tells apart well enough.
	for tries, left := 0, pastFirst; left > 0 && tries < 200; tries++ {
		for _, outlier := range [...]float64{1.5, 1.35, 1.2} {
			r, sum := rule{degree, width, outlier}, 0.0
			for i := range samples {
				sum += float64(len(samples)+i) * r.parts(samples[i].demand)
			}
			if tried[sum] {
				continue
			}
			tried[sum] = true
			if f := judge(samples, r, g, longestStep); f.cost < best.cost {
				best = f
			}
		}
		if width /= ratio; !math.IsInf(best.cost, 1) {
			left--
		}
	}
	return best
}

// leastCost bounds from below the cost of a period at a degree, to spare a hopeless search.
func leastCost(cells []cell, degree int, g goal) float64 {
	width, work, area := idealWidth(degree, g), 0.0, 0.0
	equilateral := math.Sqrt(3) / 4 * width * width
	for t := range cells {
		area += cells[t].area
		work += max(tileWork(degree, 1), cells[t].area/equilateral*costs[degree].triangle)
	}
	// No real mesh is so even that its step comes near that of equilateral triangles.
	const unevenness = 1.5
	return 2*(work+productOverhead)/StepFor(unevenness*costs[degree].eigenvalue/width/width) + area/equilateral*costs[degree].setup/g.periods
}

// Widest returns the degree, which is the highest if none is given, and a width in wavelengths
// that no triangles of it exceed which meet a tolerance.
func Widest(degree int, tolerance, periods float64) (int, float64) {
	degree = cmp.Or(degree, element.MaxDegree)
	return degree, idealWidth(degree, goal{tolerance: tolerance, periods: periods})
}
