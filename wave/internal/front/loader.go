package front

import (
	"context"
	"math"
	"time"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/timestep"
)

// A Loader integrates and samples the scalar data of one run, which must close it.
type Loader[F mesh.Float] struct {
	End, Tolerance float64 // of the run; the tolerance may be zero
	Degree         int     // of the quadrature, or zero to fit it to the data
	NoDegree       bool    // the user cannot set that

	Listeners []*Listener
	Samplers  []*Sampler[F]
	Warnings  []string
	Spent     time.Duration // on general data, during the run
}

// Close ends the threads of the samplers.
func (l *Loader[F]) Close() {
	for _, s := range l.Samplers {
		s.team.Close()
	}
}

// Term returns signal times a vector, which it stores sparsely if that pays.
func (l *Loader[F]) Term(name string, signal func(float64) float64, values []F, indices []int32) timestep.Term[F] {
	if nonzero := len(values) - countZeros(values); indices == nil && nonzero < len(values)/4 {
		dense := values
		values, indices = make([]F, 0, nonzero), make([]int32, 0, nonzero)
		for i, v := range dense {
			if v != 0 {
				values, indices = append(values, v), append(indices, int32(i))
			}
		}
	}
	heard := &Listener{Signal: signal, Name: name}
	l.Listeners = append(l.Listeners, heard)
	return timestep.Term[F]{Signal: heard.At, Values: values, Indices: indices}
}

func countZeros[F mesh.Float](x []F) (zeros int) {
	for _, v := range x {
		if v == 0 {
			zeros++
		}
	}
	return zeros
}

// Sum returns the basis, if not nil, times the sum of the samplers; or nil if there
// are none.
func (l *Loader[F]) Sum(ctx context.Context, samplers []*Sampler[F], basis *assembly.Matrix[F]) func(float64, []F) error {
	if len(samplers) == 0 {
		return nil
	}
	var fine []F
	if basis != nil {
		fine = make([]F, basis.Cols)
	}
	return func(t float64, dst []F) error {
		start, total := time.Now(), dst
		if basis != nil {
			total = fine
		}
		clear(total)
		for _, s := range samplers {
			if err := s.addTo(ctx, total, t); err != nil {
				return err
			}
		}
		if basis != nil {
			samplers[0].addProduct(dst, (*csr.Matrix[F])(basis), total, 0)
		}
		l.Spent += time.Since(start)
		return nil
	}
}

// Sample adds the sampler of general values at some points.
func (l *Loader[F]) Sample(name string, f func(mesh.Point[F], float64) F, points []mesh.Point[F], weights *csr.Matrix[F]) {
	l.Samplers = append(l.Samplers, newSampler(name, f, points, weights))
}

// Levels appends the latest magnitude of each signal and of each general part.
func (l *Loader[F]) Levels(dst []float64) []float64 {
	for _, heard := range l.Listeners {
		dst = append(dst, math.Abs(heard.value))
	}
	for _, s := range l.Samplers {
		dst = append(dst, math.Sqrt(s.latest))
	}
	return dst
}
