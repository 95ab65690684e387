package corrector

import (
	"context"
	"time"

	"github.com/swell/swell/internal/base/compiled"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/mesh"
)

// New computes the corrected space of b on all processors. The work follows the
// refined part of the mesh, and the result does not depend on their number.
//
// The work of a [Corrector] is checked, and an inexact basis has [Space.Warnings].
//
// The error wraps [ErrInvalid] for bad settings, and for slivers or contrasts in κ
// that would leave F fewer than three digits, as happens in float32. A solver's
// failure comes as a [*PatchError]; from the solvers of this package, that wraps
// ErrInvalid, assembly.ErrSingular, assembly.ErrNotFinite or a [*ConvergenceError].
func New[F mesh.Float](ctx context.Context, b *mesh.Biscale[F], s Settings[F]) (*Space[F], error) {
	return compiled.Like(New[F], compiledNew)(ctx, b, s)
}

func build[F mesh.Float](ctx context.Context, b *mesh.Biscale[F], s Settings[F]) (*Space[F], error) {
	d, err := define(s, b)
	if err != nil {
		return nil, err
	}
	return d.compute(ctx, s.Corrector, s.Progress)
}

func (d definition[F]) compute(ctx context.Context, c Corrector[F], progress func(done, total int)) (_ *Space[F], err error) {
	l := newLayout(d)
	if err := l.checkConditioning(); err != nil {
		return nil, err
	}
	var m method[F]
	if c == nil {
		m = newCondensed(l)
	} else if m, err = newPatchwise(ctx, l, c); err != nil {
		return nil, err
	}
	build, err := newBuilder(ctx, l, m)
	if err != nil {
		return nil, err
	}
	for done := 0; done < len(l.order); {
		batch := l.batch(done)
		if err := build.run(ctx, batch); err != nil {
			return nil, err
		}
		if done += len(batch); progress != nil {
			progress(done, len(l.order))
		}
	}
	space := newSpace(d, public(build.rows.finish()), build.histogram.stats(len(l.place)))
	if c == nil {
		return space, nil
	}
	found, err := l.measureDefect(ctx, raw(space.Basis()))
	if err != nil {
		return nil, err
	}
	if flaw := d.describeDefect(found); flaw != "" {
		space.warnings = []string{flaw + "; tighten it, or use the default solver"}
	}
	return space, nil
}

// A method is a way from patches to rows of the basis.
type method[F mesh.Float] interface {
	// prepare announces the triangles whose patches come next, and returns those
	// for which solvers should be primed first.
	prepare(batch []int32) []int32
	newSolver() solver[F]
}

// A solver is one worker's part of a method.
type solver[F mesh.Float] interface {
	// prime does the work on triangle t that many patches would wait for.
	prime(ctx context.Context, t int32) error
	// solve stores in c the correctors of triangle t on its patch r.
	solve(ctx context.Context, c *correction[F], t int32, r *region[F]) error
	// basisFunction adds to row the hat of z less its shares of the corrections.
	basisFunction(ctx context.Context, row *csr.Accumulator[F], z int32, shares []share[F]) error
}

// A correction holds the correctors of a triangle's first two hats, on unknowns
// that the method numbers. The three hats sum to 1, so their correctors sum to 0.
type correction[F mesh.Float] struct {
	unknowns []int32
	eta      [2][]F
	filled   []int32 // the patch's triangles whose insides the unknowns leave out

	size, iterations int
	spent            time.Duration
	waiting          int // hats that still need it
}

// reset makes c a zero correction on the given unknowns, reusing its storage.
func (c *correction[F]) reset(unknowns []int32) {
	n := len(unknowns)
	values := num.Zeros(c.eta[0], 2*n)
	*c = correction[F]{unknowns: append(c.unknowns[:0], unknowns...), eta: [2][]F{values[:n], values[n:]}, filled: c.filled[:0]}
}

// A share is the corrector of one hat in a correction.
type share[F mesh.Float] struct {
	*correction[F]
	hat int
}

func (s share[F]) subtractFrom(sum *csr.Accumulator[F]) {
	if s.hat < 2 {
		for k, v := range s.eta[s.hat] {
			sum.Add(s.unknowns[k], -v)
		}
		return
	}
	for k, u := range s.unknowns {
		sum.Add(u, s.eta[0][k]+s.eta[1][k])
	}
}
