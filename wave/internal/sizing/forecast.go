package sizing

import (
	"math"
	"slices"

	"github.com/swell/swell/internal/fem/lumped"
	"github.com/swell/swell/internal/fem/tiled"
	"github.com/swell/swell/wave/internal/accuracy"
)

// A sample is a cell that stands for some like it.
type sample struct {
	*cell
	weight     float64
	demand     demand
	neighbours demand  // the greatest of theirs
	largest    float64 // eigenvalue
	thinness   float64 // its shortest side over its longest
	speedClass int
}

const speedClasses = 12

// drawSamples picks a few thousand cells at even intervals of both their number and their area.
// It takes all that are known to have a source or a receiver.
func drawSamples(cells []cell, neighbours func(t int32) [3]int32, degree int, tolerance float64) (samples []sample) {
	const wanted = 2048
	area, slowest, hasPoints := 0.0, math.Inf(1), slices.ContainsFunc(cells, func(c cell) bool { return c.unvisited })
	for t := range cells {
		area, slowest = area+cells[t].area, min(slowest, cells[t].wavelength)
	}
	due := 0.5
	for t := range cells {
		c := &cells[t]
		chance := min(1, wanted/2*(c.area/area+1/float64(len(cells))))
		if hasPoints && !c.unvisited {
			chance = 1
		}
		if due += chance; !(due >= 1) {
			continue
		}
		due--
		s := sample{
			cell: c, weight: 1 / chance, demand: newDemand(c, degree, tolerance),
			largest:    lumped.LargestOfShape(degree, c.squares, c.area) * c.fastest * c.fastest,
			thinness:   math.Sqrt(slices.Min(c.squares[:]) / slices.Max(c.squares[:])),
			speedClass: min(speedClasses-1, int(2*math.Log2(c.wavelength/slowest)+0.5)),
		}
		for _, other := range neighbours(int32(t)) {
			if other >= 0 {
				d, n := newDemand(&cells[other], degree, tolerance), &s.neighbours
				*n = demand{max(n.evenWidth, d.evenWidth), max(n.pointWidth, d.pointWidth), max(n.leastParts, d.leastParts)}
			}
		}
		samples = append(samples, s)
	}
	return samples
}

// A forecast is what a division of the mesh would give.
type forecast struct {
	rule
	estimate        accuracy.Estimate
	triangles, work float64
	cost            float64 // of a period; infinite if it misses the goal
}

// A region is the triangles of like speed and parts, in which a wave may stay for long.
type region struct{ area, slow, fast float64 }

// predict judges the division of the samples into the given parts. It leaves the step open.
func predict(samples []sample, degree int, periods float64, parts func(s *sample) (own, neighbours float64), census *Census) (f forecast) {
	var regions [speedClasses * tiled.MaxSide]region
	var whole region
	ghosts := false
	var points, worstPoint, worstVisited, width, blur float64
	for i := range samples {
		s := &samples[i]
		n, beside := parts(s)
		across, shape, side := n, accuracy.Shape{Width: s.Width / n, Skew: s.Skew, Faint: s.Faint, Rough: s.Rough, Ratio: s.Ratio, Surface: s.Surface}, min(n, tiled.MaxSide)
		if s.thinness < 0.5 {
			across = math.Ceil(n * s.thinness)
		}
		count, work, largest := n*across, tileWork(degree, side)*n*n/(side*side), s.largest*across*across
		if n <= tiled.MaxSide && (beside > n || across < n) {
			// The pieces differ, so none shares its matrix, and some are skewed.
			const unevenEigenvalue = 1.5
			most := max(n, beside)
			count += 2 * (most - n)
			work, shape.Skew, largest = count*tileWork(degree, 1), max(shape.Skew, 0.5), largest*unevenEigenvalue*most/n
		}
		if s.Ratio > 0 {
			work *= solidWork
		}
		f.triangles, f.work = f.triangles+s.weight*count, f.work+s.weight*work
		if census.Add(largest, s.weight*count); s.outside {
			f.work += s.weight * work // for the layer's terms
			continue
		}

		ghosts = ghosts || s.soft
		area, point := s.weight*s.area, shape.PointError(degree)
		slow, fast := shape.Dispersion(degree)
		for _, r := range [...]*region{&whole, &regions[s.speedClass*tiled.MaxSide+int(side)-1]} {
			r.area, r.slow, r.fast = r.area+area, r.slow+area*slow, r.fast+area*fast
		}
		if !s.unvisited {
			worstVisited = max(worstVisited, point)
		}
		rough := point / shape.PointFactor() * shape.RoughFactor(degree)
		blur += area * rough * rough
		points, worstPoint, width = points+area*point, max(worstPoint, point), width+area*shape.Width
	}
	e := accuracy.Estimate{Degree: degree, Ghosts: ghosts, Width: width / whole.area, Slow: whole.slow / whole.area, Fast: whole.fast / whole.area}
	mean := points / whole.area
	worstVisited = max(worstVisited, worstPoint/mostElsewhere)
	e.Points = math.Hypot(accuracy.Points(mean, worstVisited), math.Sqrt(blur/whole.area))
	e.PointsElsewhere = math.Hypot(accuracy.Points(mean, worstPoint), math.Sqrt(blur/whole.area))
	for _, r := range &regions {
		if r.area > 0 {
			// A wave spends its share of the time in a region, and may cross it besides.
			stay := min(1, r.area/whole.area+2*math.Sqrt(r.area)/periods)
			e.Slow, e.Fast = max(e.Slow, stay*r.slow/r.area), max(e.Fast, stay*r.fast/r.area)
		}
	}
	f.degree, f.estimate = degree, e
	return f
}
