package timestep

import (
	"context"
	"fmt"
	"math"
	"sync"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/linalg/blocked"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/internal/linalg/krylov"
	"github.com/swell/swell/internal/simd"
)

// A base is what all schemes keep of a system. Their vectors are in the order of
// its stiffness matrix's layout.
type base[F num.Float] struct {
	stiffness *blocked.Matrix[F]
	fixed     []int32 // places
	stable    float64
}

func newBase[F num.Float](ctx context.Context, s System[F]) (base[F], error) {
	if err := s.check(); err != nil {
		return base[F]{}, err
	}
	a, err := blocked.New(ctx, raw(s.Stiffness), blocked.NewLayout(raw(s.Stiffness)))
	b := base[F]{stiffness: a, fixed: make([]int32, len(s.Fixed)), stable: math.Inf(1)}
	for k, i := range s.Fixed {
		b.fixed[k] = a.Place[i]
	}
	return b, err
}

func (b *base[F]) StableStep() float64 { return b.stable }

func (b *base[F]) clearFixed(x []F) {
	for _, p := range b.fixed {
		x[p] = 0
	}
}

// fixedRows returns the rows of a for the fixed unknowns, with places as columns.
func (b *base[F]) fixedRows(a *csr.Matrix[F]) *csr.Matrix[F] {
	rows := new(csr.Matrix[F])
	rows.Reset(b.stiffness.Len())
	for _, p := range b.fixed {
		cols, vals := a.Row(int(b.stiffness.Order[p]))
		for k, j := range cols {
			rows.Append(b.stiffness.Place[j], vals[k])
		}
		rows.EndRow()
	}
	return rows
}

// A stepper is a scheme's part of a run.
type stepper[F num.Float] interface {
	State[F]
	// advance adds the second difference at step n to v, and sets next = x + v.
	// It may leave the fixed unknowns as they come.
	advance(ctx context.Context, n int) error
}

// A march is the part of a run that all schemes share. Each step finds the
// second difference e and sets v += e, x += v. The first starts from v = Δt ẋ and
// adds only e/2, which is the Taylor step.
type march[F num.Float] struct {
	*base[F]
	Problem[F]
	team    *parallel.Team
	product *blocked.Multiplier[F]

	x, next  []F
	v        []F // x less its value a step before
	shown    []F // the vector that observers see
	boundary []F // the fixed unknowns at the next step
	bend     []F // their second difference

	mean, image []F // for energies
}

// start checks p and sets up its initial state. The caller closes the team.
func (b *base[F]) start(p Problem[F]) (*march[F], error) {
	l := b.stiffness.Layout
	if err := p.check(len(l.Order), len(b.fixed), b.stable); err != nil {
		return nil, err
	}
	m := &march[F]{
		base: b, Problem: p,
		x: blocked.Arranged(l, p.Initial), next: make([]F, l.Len()), v: blocked.Arranged(l, p.Velocity),
		boundary: make([]F, len(b.fixed)), bend: make([]F, len(b.fixed)),
	}
	simd.Scale(m.v, F(p.Step), m.v)
	if err := p.Boundary.Eval(0, m.boundary); err != nil {
		return nil, err
	}
	for k, place := range b.fixed {
		m.x[place] = m.boundary[k]
	}
	m.team = parallel.NewTeam(l.Chunks())
	m.product = blocked.NewMultiplier[F](l, m.team)
	return m, nil
}

// share returns the part of the second difference that step n adds.
func share(n int) float64 {
	if n == 0 {
		return 0.5
	}
	return 1
}

func (m *march[F]) run(ctx context.Context, s stepper[F], observe Observer[F]) error {
	if observe == nil {
		observe = func(int, State[F]) error { return nil }
	}
	var state State[F] = s
	for n := range m.Steps {
		if err := m.step(ctx, s, n); err != nil {
			return err
		}
		if n == 0 {
			m.shown = m.next
			if err := observe(0, state); err != nil {
				return err
			}
		}
		m.shown = m.x
		if err := observe(n+1, state); err != nil {
			return err
		}
	}
	return nil
}

// stepsPerCheck keeps the search for overflow a small part of the work.
const stepsPerCheck = 64

func (m *march[F]) step(ctx context.Context, s stepper[F], n int) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	t := float64(n+1) * m.Step
	if err := m.Boundary.Eval(t, m.boundary); err != nil {
		return err
	}
	for k, p := range m.fixed {
		m.bend[k] = (m.boundary[k] - m.x[p] - m.v[p]) / F(share(n))
	}
	if n == 0 && m.Acceleration != nil {
		simd.Axpy(m.v, F(m.Step*m.Step/2), blocked.Arranged(m.stiffness.Layout, m.Acceleration))
		m.move()
	} else if err := s.advance(ctx, n); err != nil {
		return err
	}
	for k, p := range m.fixed {
		m.next[p], m.v[p] = m.boundary[k], m.boundary[k]-m.x[p]
	}
	m.x, m.next = m.next, m.x
	if (n%stepsPerCheck == 0 || n+1 == m.Steps) && num.FirstNonFinite(m.x) >= 0 {
		return overflow[F](t)
	}
	return nil
}

func overflow[F num.Float](t float64) error {
	return fmt.Errorf("%w: the solution overflows %s by time %g; scale the data down", assembly.ErrNotFinite, num.Name[F](), t)
}

// move sets next = x + v.
func (m *march[F]) move() {
	copy(m.next, m.x)
	simd.Axpy(m.next, 1, m.v)
}

func (m *march[F]) Values(dst []F, indices []int32) {
	places := m.stiffness.Place
	if indices == nil {
		for i, p := range places {
			dst[i] = m.shown[p]
		}
	}
	for k, i := range indices {
		dst[k] = m.shown[places[i]]
	}
}

// form returns yᵀA x.
func (m *march[F]) form(y []F, a *blocked.Matrix[F], x []F) float64 {
	m.image = num.Resize(m.image, len(x))
	m.product.Mul(m.image, a, x)
	return krylov.Dot(y, m.image)
}

// earlier returns x less a fraction of its last change.
func (m *march[F]) earlier(fraction F) []F {
	m.mean = append(m.mean[:0], m.x...)
	simd.Axpy(m.mean, -fraction, m.v)
	return m.mean
}

// perStep remembers what a scheme has set up for the last length of step.
type perStep[T any] struct {
	mu    sync.Mutex
	step  float64
	value *T
}

// get returns the value for step. Runs do not wait for one another, so that each
// can be cancelled.
func (c *perStep[T]) get(step float64, compute func() (*T, error)) (*T, error) {
	c.mu.Lock()
	value, known := c.value, c.value != nil && c.step == step
	c.mu.Unlock()
	if known {
		return value, nil
	}
	value, err := compute()
	if err == nil {
		c.mu.Lock()
		c.step, c.value = step, value
		c.mu.Unlock()
	}
	return value, err
}
