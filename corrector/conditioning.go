package corrector

import (
	"fmt"
	"math"

	"github.com/swell/swell/internal/base/num"
)

// checkConditioning refuses patch problems of which F would keep fewer than three
// digits. A triangle s times flatter than usual is κ s stiff one way and κ/s the
// other, and the digits lost follow the ratio of the stiffest to the softest.
func (l *layout[F]) checkConditioning() error {
	const usualFlatness, worstError = 4, 1.2e-3
	stiffest, softest, culprit := 0.0, math.Inf(1), int32(0)
	for _, t := range l.order {
		diameter := l.coarse.Diameter(t)
		flatness := max(1, diameter*diameter/(2*l.coarse.Area(t))/usualFlatness)
		for s, end := l.mesh.Descendants(t); s < end; s++ {
			if softest = min(softest, l.kappaOn(s)/flatness); l.kappaOn(s)*flatness > stiffest {
				stiffest, culprit = l.kappaOn(s)*flatness, t
			}
		}
	}
	if ratio := stiffest / softest; ratio*num.Eps[F]() > worstError {
		return fmt.Errorf("%w: contrast in κ or slivers make coarse triangle %d at %v stiffer than others by %.2g, too much for %s; use float64, a lower contrast or a better mesh",
			ErrInvalid, culprit, l.coarse.Centroid(culprit), ratio, num.Name[F]())
	}
	return nil
}
