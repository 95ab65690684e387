package sizing

import (
	"math"
)

// stepSafety is the default step as a share of the stable one. Nearer to 1, the fastest modes
// would alias to frequencies that a source can excite.
const stepSafety = 0.95

// StepFor returns the default step for a cap on the eigenvalues.
func StepFor(limit float64) float64 { return stepSafety * math.Sqrt(12/limit) }

// LimitFor is the inverse of [StepFor].
func LimitFor(step float64) float64 { return 12 * stepSafety * stepSafety / (step * step) }

// The costs of a product, in nanoseconds of a processor with wide vectors. Only their ratios matter.
var costs = [...]struct {
	triangle float64 // for its arithmetic
	border   float64 // for moving the border of a tile, per triangle along its side
	single   float64 // for a triangle that shares its matrix with no other
	zone     float64 // for a triangle's share of the solve in a zone
	setup    float64 // for making a triangle, once
	capping  float64 // for making its share of a zone, once
	// eigenvalue is the largest of an equilateral triangle with sides of 1, rounded down.
	eigenvalue float64
}{2: {1.3, 8, 14, 45, 1800, 8000, 70}, 3: {3.2, 8, 22, 85, 2400, 20_000, 200}, 4: {6, 13, 32, 150, 3000, 45_000, 640}}

// solidWork is the factor by which a solid's two components raise those costs.
const solidWork = 3.3

// The fixed costs of a product, and of its round of solves.
const productOverhead, zonesOverhead = 8000, 4000

// tileWork returns the cost of a product on a tile with so many triangles along its side.
func tileWork(degree int, side float64) float64 {
	if side == 1 {
		return costs[degree].single
	}
	return (costs[degree].triangle*side + costs[degree].border) * side
}

// binsPerOctave makes a bin 2 or 3 % of the step wide.
const binsPerOctave = 16

// A Census counts triangles by their largest eigenvalue, for times in periods.
type Census struct {
	counts, tops [48 * binsPerOctave]float64
	Solid        bool
	Periods      float64 // of a run
}

// Add counts triangles with one eigenvalue.
func (c *Census) Add(eigenvalue, count float64) {
	// The bits of a float rise like its logarithm.
	bin := int(math.Float64bits(max(eigenvalue, 1))>>48) - 1023*binsPerOctave
	bin = min(bin, len(c.counts)-1)
	c.counts[bin] += count
	if eigenvalue > c.tops[bin] {
		c.tops[bin] = eigenvalue
	}
}

// Cheapest returns the cap on the eigenvalues, no lower than least, that makes a run cheapest,
// and the cost of a period with it. A lower cap lengthens the step but puts more triangles into
// zones. Work is the cost of a product without them.
func (c *Census) Cheapest(degree int, work, least float64) (limit, cost float64) {
	limit, cost = least, math.Inf(1)
	zoned, zone, capping := 0.0, costs[degree].zone, costs[degree].capping/c.Periods
	if c.Solid { // The matrices of a zone have four times the entries.
		zone, capping = 4*zone, 6*capping
	}
	try := func(candidate float64) {
		product := work + productOverhead + zoned*zone + min(zoned, 1)*zonesOverhead
		if total := 2*product/StepFor(candidate) + zoned*capping; total < cost {
			limit, cost = candidate, total
		}
	}
	for bin := len(c.counts) - 1; bin >= 0; bin-- {
		if c.tops[bin] > least {
			try(c.tops[bin])
			zoned += c.counts[bin]
		}
	}
	try(least)
	return limit, cost
}
