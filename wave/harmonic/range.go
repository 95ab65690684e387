package harmonic

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/nvb"
	"github.com/swell/swell/wave"
	"github.com/swell/swell/wave/internal/fault"
	"github.com/swell/swell/wave/internal/medium"
	"github.com/swell/swell/wave/internal/plan"
	"github.com/swell/swell/wave/internal/singular"
)

// A Parameter is a frequency, with the speeds and densities of some groups of triangles. These take
// the place of what the setup gives the groups.
type Parameter struct {
	Frequency      float64
	Speed, Density map[string]float64
}

// A Range is all parameters between two, which name the same groups. Groups must not overlap. With
// open sides, the longest wavelength may be at most 4 times the shortest.
type Range struct{ Low, High Parameter }

const (
	// widestRange is the ratio of the wavelengths that one layer can be made to absorb.
	widestRange = 4
	// mostAxes bounds the speeds and densities of a range. A few hundred candidates cannot cover more.
	mostAxes = 8
)

// An axis is one of the numbers of a parameter.
type axis struct {
	property, group string // the frequency has no group
	low, high       float64
}

func (a axis) String() string {
	if a.property == "frequency" {
		return "the frequency"
	}
	return fmt.Sprintf("the %s of %q", a.property, a.group)
}

func (a axis) of(p Parameter) (value float64, given bool) {
	switch a.property {
	case "speed":
		value, given = p.Speed[a.group]
	case "density":
		value, given = p.Density[a.group]
	default:
		value, given = p.Frequency, true
	}
	return value, given
}

// A box is a checked range. The first axis is the frequency. The material that is assembled is that of
// the low ends, and group k is region k+1.
type box struct {
	axes   []axis
	groups []string
	sound  bool
}

func newBox(r Range, sound bool) (*box, error) {
	b := &box{axes: []axis{{property: "frequency"}}, sound: sound}
	for _, group := range slices.Sorted(maps.Keys(r.Low.Speed)) {
		b.axes = append(b.axes, axis{property: "speed", group: group})
	}
	for _, group := range slices.Sorted(maps.Keys(r.Low.Density)) {
		b.axes = append(b.axes, axis{property: "density", group: group})
	}
	if len(r.Low.Speed) != len(r.High.Speed) || len(r.Low.Density) != len(r.High.Density) {
		return nil, fault.Invalid("the two ends of the range must name the same groups")
	}
	if len(b.axes) > mostAxes+1 {
		return nil, fault.Invalid("the range has %d speeds and densities, and at most %d can be covered", len(b.axes)-1, mostAxes)
	}
	for k := range b.axes {
		a := &b.axes[k]
		a.low, _ = a.of(r.Low)
		if a.high, _ = a.of(r.High); !num.Positive(a.low) || !num.Positive(a.high) || a.low > a.high {
			return nil, fault.Invalid("%v ranges from %v to %v; both must be positive, and Low must not pass High", a, a.low, a.high)
		}
		if k > 0 && !slices.Contains(b.groups, a.group) {
			b.groups = append(b.groups, a.group)
		}
	}
	return b, nil
}

// stateOf returns the state of a parameter, which must lie in the box.
func (b *box) stateOf(p Parameter) (state, error) {
	const rounding = 1e-12
	values := make([]float64, len(b.axes))
	for k, a := range b.axes {
		value, given := a.of(p)
		if !given {
			return state{}, fmt.Errorf("%w: %v is missing", ErrRange, a)
		}
		if !(value >= a.low*(1-rounding) && value <= a.high*(1+rounding)) {
			return state{}, fmt.Errorf("%w: %v is %v, and the range is from %v to %v; reduce again over a wider one", ErrRange, a, value, a.low, a.high)
		}
		values[k] = value
	}
	if 1+len(p.Speed)+len(p.Density) != len(b.axes) {
		return state{}, fmt.Errorf("%w: the parameter has a speed or a density that the range does not; it has %v", ErrRange, b.axes)
	}
	return b.state(values), nil
}

// state returns the state that has the given value on each axis.
func (b *box) state(values []float64) state {
	// These are the powers of the speed and of the density to which each form is proportional.
	powers := map[string][forms]float64{"speed": {2, 0, 0, 1}, "density": {1, 1, 0, 1}}
	if b.sound {
		powers = map[string][forms]float64{"speed": {0, -2, -2, -1}, "density": {-1, -1, -2, -1}}
	}
	at := state{values[0], unitFactors(len(b.groups) + 1)}
	for k, a := range b.axes {
		for form, power := range powers[a.property] {
			at.factors[slices.Index(b.groups, a.group)+1][form] *= math.Pow(values[k]/a.low, power)
		}
	}
	return at
}

// values returns the value on each axis at the given share of its length.
func (b *box) values(share func(axis int) float64) []float64 {
	values := make([]float64, len(b.axes))
	for k, a := range b.axes {
		values[k] = a.low + share(k)*(a.high-a.low)
	}
	return values
}

// candidates returns the corners of the box, and Halton's points within it. The middle one is its
// centre.
func (b *box) candidates() (states []state) {
	primes, varied := [mostAxes + 1]int{2, 3, 5, 7, 11, 13, 17, 19, 23}, 0
	for _, a := range b.axes {
		if a.high > a.low {
			varied++
		}
	}
	var seen [][]float64
	for corner := range 1 << len(b.axes) {
		values := b.values(func(k int) float64 { return float64(corner >> k & 1) })
		if !slices.ContainsFunc(seen, func(other []float64) bool { return slices.Equal(values, other) }) {
			seen, states = append(seen, values), append(states, b.state(values))
		}
	}
	for i := range 120 * varied {
		states = append(states, b.state(b.values(func(k int) (share float64) {
			for n, digit := i+1, 1.0; n > 0; n /= primes[k] {
				digit /= float64(primes[k])
				share += digit * float64(n%primes[k])
			}
			return share
		})))
	}
	return slices.Insert(states, (len(states)+1)/2, b.state(b.values(func(int) float64 { return 0.5 })))
}

// directions returns how the weights of a system change across each axis that varies.
func (b *box) directions(s *system) (directions [][]complex128) {
	for k, a := range b.axes {
		end := func(share float64) []complex128 {
			return s.weights(b.state(b.values(func(axis int) float64 {
				if axis == k {
					return share
				}
				return 0.5
			})))
		}
		if a.high > a.low {
			direction := end(1)
			for i, low := range end(0) {
				direction[i] -= low
			}
			directions = append(directions, direction)
		}
	}
	return directions
}

// withValues returns the engine whose groups have a value on each axis of a box.
func (m *engine[F]) withValues(ctx context.Context, b *box, values []float64) (*engine[F], error) {
	s := m.setup
	properties := map[string]wave.Property[F]{"speed": {}, "density": {}}
	maps.Copy(properties["speed"], s.Speed)
	maps.Copy(properties["density"], s.Density)
	for k, a := range b.axes[1:] {
		if a.group == wave.Elsewhere {
			return nil, fault.Invalid("a range takes named groups only, and not Elsewhere")
		}
		properties[a.property][a.group] = wave.Constant(F(values[k+1]))
	}
	s.Speed, s.Density = properties["speed"], properties["density"]
	return newEngine(ctx, m.mesh, s)
}

// forRange checks a problem and a range. It returns the engine of the range's low ends, whose waves
// are the shortest, and what its mesh must do to serve the whole range.
func (m *engine[F]) forRange(ctx context.Context, p Problem[F], r Range) (low *engine[F], b *box, need demand[F], err error) {
	if err := p.check(m.setup.Limits); err != nil {
		return nil, nil, need, err
	}
	if b, err = newBox(r, m.setup.Physics == wave.Sound); err != nil {
		return nil, nil, need, err
	}
	switch {
	case len(p.Loads) != 1 || len(p.Frequencies) > 0 || p.Direct || p.Progress != nil:
		return nil, nil, need, fault.Invalid("a reduced model takes a problem with one load, and without Frequencies, Direct or Progress")
	case len(p.Loads[0].PlaneWaves) > 0 && len(b.groups) > 0:
		return nil, nil, need, fault.Invalid("a reduced model of plane waves can vary the frequency, but no speed or density")
	}
	if low, err = m.withValues(ctx, b, b.values(func(int) float64 { return 0 })); err != nil {
		return nil, nil, need, err
	}
	need = low.newDemand(p, r.Low.Frequency, r.High.Frequency)
	need.share /= 4 // Each parameter must meet the tolerance by itself, where it is faint too.
	if need.layer *= low.speedRatioAtOpenSides(b); low.isOpen() && need.layer > widestRange*(1+1e-9) {
		return nil, nil, need, fault.Invalid("the wavelengths at the open sides vary by a factor of %.3g, and a reduced model covers %d; divide the range", need.layer, widestRange)
	}
	need.corners, err = m.cornersOver(ctx, b)
	return low, b, need, err
}

// speedRatioAtOpenSides returns the most by which the speed varies in a group that reaches one.
func (m *engine[F]) speedRatioAtOpenSides(b *box) float64 {
	ratio := 1.0
	for _, a := range b.axes {
		triangles, _ := m.mesh.Select(2, a.group) // the model has checked the groups
		if a.property == "speed" && slices.ContainsFunc(m.sides[medium.Open], func(e int32) bool { return contains(triangles, m.mesh.EdgeTriangles(e)[0]) }) {
			ratio = max(ratio, a.high/a.low)
		}
	}
	return ratio
}

// cornersOver returns the vertices that are singular where one group, or all but one, are at their
// highest. The contrasts between the materials are greatest there.
func (m *engine[F]) cornersOver(ctx context.Context, b *box) (corners []nvb.Corner, err error) {
	separated, err := plan.Separate(m.mesh)
	if err != nil {
		return nil, err
	}
	sides, err := medium.FindSides(separated, m.plan.Boundary)
	if err != nil {
		return nil, err
	}
	exponents := map[int32]float64{}
	for extreme := range 2 * len(b.groups) {
		other, err := m.withValues(ctx, b, b.values(func(k int) float64 {
			if (b.axes[k].group == b.groups[extreme/2]) == (extreme%2 == 0) {
				return 1
			}
			return 0
		}))
		if err != nil {
			return nil, err
		}
		md, err := medium.New(separated, other.plan.Material)
		if err != nil {
			return nil, err
		}
		for _, point := range singular.NewDomain(separated, sides, md).Points() {
			if least, seen := exponents[point.Vertex]; !seen || slices.Min(point.Exponents) < least {
				exponents[point.Vertex] = slices.Min(point.Exponents)
			}
		}
	}
	for _, v := range slices.Sorted(maps.Keys(exponents)) {
		corners = append(corners, nvb.Corner{Vertex: v, Exponent: exponents[v]})
	}
	return corners, nil
}
