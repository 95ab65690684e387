package record

import (
	"cmp"
	"math"
	"strconv"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/internal/fault"
)

// A Gather is the traces of one run, with the places where they were recorded.
type Gather[F mesh.Float] struct {
	// Interval is the time between samples, the first of which is at 0. For the traces of a
	// wave.Result it is Times[1].
	Interval float64
	// Traces holds a trace for each station. If Vector is set it holds two, x and then y.
	Traces   [][]F
	Stations []Station[F]
	Vector   bool
	// Source is the place of the shot, or nil if the run has no single one.
	Source *mesh.Point[F]
	// Shot is the number of the run in its survey, for SEG-Y. Zero means 1.
	Shot int
}

func (g Gather[F]) components() int {
	if g.Vector {
		return 2
	}
	return 1
}

func (g Gather[F]) stationName(station int) string {
	return cmp.Or(g.Stations[station].Name, "r"+strconv.Itoa(station+1))
}

// Names returns the name of each trace. It is that of its station, followed by x or y for a vector.
func (g Gather[F]) Names() []string {
	var names []string
	for station := range g.Stations {
		if name := g.stationName(station); g.Vector {
			names = append(names, name+"x", name+"y")
		} else {
			names = append(names, name)
		}
	}
	return names
}

var errNoStations = fault.Invalid("the gather has no stations; add a receiver")

func (g Gather[F]) checkGeometry() error {
	if len(g.Stations) == 0 {
		return errNoStations
	}
	finite := func(p mesh.Point[F]) bool { return num.Finite(p.X) && num.Finite(p.Y) }
	if g.Source != nil && !finite(*g.Source) {
		return fault.Invalid("the source is at %v", *g.Source)
	}
	if g.Shot < 0 || g.Shot > math.MaxInt32 {
		return fault.Invalid("the shot's number is %d; it must be between 1 and %d", g.Shot, math.MaxInt32)
	}
	numbers := map[string]int{}
	for i, s := range g.Stations {
		name := g.stationName(i)
		switch {
		case !finite(s.At):
			return fault.Invalid("station %d is at %v", i+1, s.At)
		case nameFlaw(name) != "":
			return fault.Invalid("the name %.40q of station %d %s", name, i+1, nameFlaw(name))
		case numbers[name] != 0:
			return fault.Invalid("stations %d and %d are both called %q; give each its own name", numbers[name], i+1, name)
		}
		numbers[name] = i + 1
	}
	return nil
}

// checkTraces returns the greatest absolute value, or an error if the traces are not sound.
func (g Gather[F]) checkTraces() (peak float64, err error) {
	switch {
	case len(g.Stations) == 0:
		return 0, errNoStations
	case len(g.Traces) != len(g.Stations)*g.components():
		return 0, fault.Invalid("the gather has %d traces for %d stations; it needs one for each, or two if Vector is set", len(g.Traces), len(g.Stations))
	case !num.Positive(g.Interval):
		return 0, fault.Invalid("the interval of the gather is %g; it must be positive", g.Interval)
	}
	for i, trace := range g.Traces {
		if len(trace) < 2 || len(trace) != len(g.Traces[0]) {
			return 0, fault.Invalid("trace %d has %d samples and the first has %d; all need the same number, at least two", i+1, len(trace), len(g.Traces[0]))
		}
		for k, v := range trace {
			if math.Abs(float64(v)) <= peak {
				continue
			}
			if !num.Finite(v) {
				return 0, fault.Invalid("trace %d is %v at the time %g", i+1, v, float64(k)*g.Interval)
			}
			peak = math.Abs(float64(v))
		}
	}
	return peak, nil
}
