package chol

import (
	"fmt"
	"math"

	"github.com/swell/swell/internal/base/num"
)

// checkPivots judges the pivots of fr against the diagonal of A. The sign of a
// root's last pivot is left to checkRoots.
func (f *Factor[F]) checkPivots(fr *front) error {
	diagonal := f.diagonal[fr.first:][:fr.pivots]
	noise := F(4 * num.Eps[F]())
	for i, entry := range diagonal {
		v := fr.first + int32(i)
		switch d := f.pivots[v]; {
		case !num.Finite(d) || num.Abs(d) <= noise*num.Abs(entry):
			return f.pivotError(ErrSingular, v)
		case d < 0 && !f.settings.Indefinite && (fr.parent != none || i < len(diagonal)-1):
			return f.pivotError(ErrNotPositive, v)
		}
	}
	return nil
}

// checkRoots judges the last pivot d of each connected component, which is where
// a semidefinite matrix has its zero. With z = U⁻¹e for that variable, d = zᵀAz,
// so the rounding errors of the whole component blur it by about ε Σ |a_ii| z_i².
func (f *Factor[F]) checkRoots() error {
	z := num.Zeros(f.worker.work, len(f.row)+len(f.shared)+f.widest)
	f.worker.work = z
	for s := range f.fronts {
		if fr := &f.fronts[s]; fr.parent == none {
			z[fr.first+fr.pivots-1] = 1
		}
	}
	f.backwardAll(z[:len(z)-f.widest], z[len(z)-f.widest:])
	for s := range f.fronts {
		if fr := &f.fronts[s]; fr.parent == none {
			if err := f.checkRoot(z, f.fronts[s-int(fr.descendants)].first, fr.first+fr.pivots-1); err != nil {
				return err
			}
		}
	}
	return nil
}

func (f *Factor[F]) checkRoot(z []F, first, last int32) error {
	var blur float64
	for v := first; v <= last; v++ {
		blur += math.Abs(float64(f.diagonal[v])) * float64(z[v]) * float64(z[v])
	}
	switch d := float64(f.pivots[last]); {
	case !(math.Abs(d) > num.Eps[F]()*blur):
		return f.pivotError(ErrSingular, last)
	case d < 0 && !f.settings.Indefinite:
		return f.pivotError(ErrNotPositive, last)
	}
	return nil
}

func (f *Factor[F]) pivotError(cause error, v int32) error {
	return fmt.Errorf("%w: row %d has the diagonal entry %g and the pivot %g", cause, f.row[v], f.diagonal[v], f.pivots[v])
}
