package sizing

import "github.com/swell/swell/wave/internal/medium"

// markFreeSides raises the error of points in the cells at a solid's free sides, where surface waves
// have all their energy and vary fastest. A moment there also loses the averaging that it has
// inside. The factors come from random cases of Lamb's problem.
func (p *Plan[F]) markFreeSides(sides medium.Sides) {
	factor := 1.3
	if p.Moments {
		factor = 11
	}
	for _, e := range sides[medium.Neumann] {
		for _, v := range p.mesh.Edges()[e] {
			for _, t := range p.mesh.TrianglesAround(v) {
				p.cells[t].Surface = factor - 1
			}
		}
	}
}
