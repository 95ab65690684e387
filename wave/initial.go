package wave

import (
	"context"
	"fmt"

	"github.com/swell/swell/assembly"
	"github.com/swell/swell/timestep"
)

func (m *engine[F]) initialValues(ctx context.Context, run *timestep.Problem[F], p Problem[F]) (err error) {
	for _, v := range []struct {
		name  string
		field Field[F]
		dst   *[]F
	}{{"Initial", p.Initial, &run.Initial}, {"Velocity", p.Velocity, &run.Velocity}, {"Acceleration", p.Acceleration, &run.Acceleration}} {
		if v.field == nil {
			continue
		}
		if *v.dst, err = m.coefficients(ctx, v.field, p.isNodal()); err != nil {
			return fmt.Errorf("%s, at time 0: %w", v.name, err)
		}
	}
	return nil
}

// coefficients returns those of a function close to f. In the corrected space, the
// closest in energy has the quasi-interpolant of f for its coefficients. The nodal
// values miss that by H^α at a corner where f behaves like r^α, which costs the rate.
func (m *engine[F]) coefficients(ctx context.Context, f Field[F], nodal bool) ([]F, error) {
	if nodal || m.correction == nil {
		return assembly.Interpolate(m.space, f)
	}
	fine, err := assembly.Interpolate(m.space.Fine(), f)
	if err != nil {
		return nil, err
	}
	quasi, err := m.correction.Interpolation(ctx)
	if err != nil {
		return nil, err
	}
	x := make([]F, quasi.Rows)
	quasi.MulVec(x, fine)
	return x, nil
}
