package harmonic

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"

	"github.com/swell/swell/internal/base/mark"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave"
	"github.com/swell/swell/wave/internal/fault"
)

var (
	// ErrResonance marks a frequency at which the field is unbounded: an undamped resonance, or
	// zero where nothing holds the field.
	ErrResonance = mark.Input("no bounded response")
	// ErrRange marks a parameter outside the range of a reduced model.
	ErrRange = mark.Input("outside the range of the reduced model")
)

// A Problem asks for the responses to some loads at some frequencies.
type Problem[F mesh.Float] struct {
	// Frequencies are in cycles per unit of time, in any order. Many of them are answered by
	// reduced models.
	Frequencies []float64
	// Loads are solved for one by one, with the same factorization.
	Loads []Load[F]
	// Receivers are the points at which the field is wanted. They may lie outside the mesh if
	// that is open all round, in a uniform medium.
	Receivers []mesh.Point[F]
	// Directions are the angles from the x axis, in radians, at which the far field is wanted.
	// That too needs a mesh that is open all round, in a uniform medium.
	Directions []float64
	// Fields asks for the whole field in each response. It implies Direct.
	Fields bool
	// Direct asks for a factorization at every frequency, however many there are.
	Direct bool
	// Progress, if not nil, is told of the frequencies done. It goes back if the mesh is refined.
	Progress func(done, total int)
}

// A Load is the sum of all that drives the field.
type Load[F mesh.Float] struct {
	Sources []Source[F]
	// Boundary gives the amplitudes of g on groups of Dirichlet edges, and of h on groups of other
	// sides, as [wave.BoundaryKind] defines them. They are taken to be resolved by the mesh.
	Boundary map[string]func(mesh.Point[F]) complex128
	// PlaneWaves need a mesh that is open all round, in a uniform medium.
	PlaneWaves []PlaneWave
}

// A Source adds Amplitude δ(x − At) to f.
type Source[F mesh.Float] struct {
	At        mesh.Point[F]
	Amplitude complex128
}

// A PlaneWave is the incident field Amplitude e^(ik(x cos Angle + y sin Angle)). The angle is in
// radians, and tells where the wave goes.
type PlaneWave struct {
	Angle     float64
	Amplitude complex128
}

// PointLoad returns the load of a unit source at p.
func PointLoad[F mesh.Float](p mesh.Point[F]) Load[F] {
	return Load[F]{Sources: []Source[F]{{p, 1}}}
}

// A Response is the answer to one load at one frequency.
type Response[F mesh.Float] struct {
	// Receivers holds the field at each receiver, incident waves included.
	Receivers []complex128
	// FarField holds the pattern P in each direction. Far from the origin, the field less the
	// incident waves is P e^(ikr)/√r.
	FarField []complex128
	// Real and Imag are the parts of the whole field, incident waves included, if it was asked for.
	Real, Imag assembly.Function[F]
}

// A Result holds the responses of a problem.
type Result[F mesh.Float] struct {
	// Responses is indexed by load and then by frequency.
	Responses [][]Response[F]
	// ExpectedError estimates the relative error of the worst receiver over the frequencies.
	ExpectedError float64
	// Unknowns is the size of the largest system, and Factorizations counts all that were made.
	Unknowns, Factorizations int
	// Warnings tell of likely mistakes in the input, and of a tolerance that may have been missed.
	Warnings []string
}

func isFinite(z complex128) bool { return !cmplx.IsNaN(z) && !cmplx.IsInf(z) }

// check verifies what needs no mesh.
func (p Problem[F]) check(limits wave.Limits) error {
	if len(p.Loads) == 0 {
		return fault.Invalid("the problem has no Loads")
	}
	for _, f := range p.Frequencies {
		if f != 0 && !num.Positive(f) {
			return fault.Invalid("a frequency is %v; it must be finite and not negative", f)
		}
	}
	if k := num.FirstNonFinite(p.Directions); k >= 0 {
		return fault.Invalid("direction %d is %v; it must be finite", k+1, p.Directions[k])
	}
	for k, load := range p.Loads {
		if err := load.check(); err != nil {
			return fmt.Errorf("load %d: %w", k+1, err)
		}
	}
	return p.checkSamples(limits, 0)
}

// checkSamples refuses a result that is too large, if a field has so many nodes.
func (p Problem[F]) checkSamples(limits wave.Limits, nodes int) error {
	each := 1 + len(p.Receivers) + len(p.Directions)
	if p.Fields {
		each += nodes
	}
	samples := 2 * float64(each) * float64(len(p.Loads)) * float64(len(p.Frequencies))
	if limit := cmp.Or(limits.MaxSamples, wave.DefaultMaxSamples); samples > float64(limit) {
		return fmt.Errorf("result %w: it would hold about %.3g numbers, and the limit is %d; ask for fewer or raise MaxSamples", mesh.ErrTooLarge, samples, limit)
	}
	return nil
}

func (l Load[F]) check() error {
	if len(l.Sources)+len(l.Boundary)+len(l.PlaneWaves) == 0 {
		return fault.Invalid("it is empty; give it a source, boundary data or a plane wave")
	}
	for k, s := range l.Sources {
		if s.Amplitude == 0 || !isFinite(s.Amplitude) {
			return fault.Invalid("source %d has the amplitude %v; it must be finite and not zero", k+1, s.Amplitude)
		}
	}
	for k, w := range l.PlaneWaves {
		if w.Amplitude == 0 || !isFinite(w.Amplitude) || !num.Finite(w.Angle) {
			return fault.Invalid("plane wave %d has the angle %v and the amplitude %v; both must be finite, and the amplitude not zero", k+1, w.Angle, w.Amplitude)
		}
	}
	for key, data := range l.Boundary {
		if data == nil {
			return fault.Invalid("the boundary data %q are nil", key)
		}
	}
	return nil
}

// incident returns the sum of plane waves of wavenumber k at p, and its gradient.
func incident[F mesh.Float](waves []PlaneWave, k complex128, p mesh.Point[F]) (u, dx, dy complex128) {
	for _, w := range waves {
		sin, cos := math.Sincos(w.Angle)
		v := w.Amplitude * cmplx.Exp(k*complex(0, cos*float64(p.X)+sin*float64(p.Y)))
		u, dx, dy = u+v, dx+v*k*complex(0, cos), dy+v*k*complex(0, sin)
	}
	return u, dx, dy
}
