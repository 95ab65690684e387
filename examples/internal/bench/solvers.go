package main

import "context"

func (b *bench) solvers(ctx context.Context) error {
	e := experiment{n: b.sized(32, 4), oversampling: 2}
	b.say("Correctors at %v, to a tolerance of 1e-10, with the default dense fallback.", e)
	b.comparison("Peer")
	for _, s := range [][2]string{{"Sparse LU", "_sparselu"}, {"Cholesky and Schur CG", "_schur"}, {"AMG and GMRES", "_amg"}} {
		e.solver = s[1]
		ours, theirs, err := b.both(ctx, e)
		if err != nil {
			return err
		}
		b.compare(s[0], seconds, ours.of(basisTime), theirs.of(basisTime), target{3, 8})
	}
	return nil
}
