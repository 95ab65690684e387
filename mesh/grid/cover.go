package grid

import (
	"fmt"
	"math"
	"slices"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/mesh"
)

// leastCover is the share of a mesh's width or height below which a grid misses it. A
// spacing in kilometres on a mesh in metres gives a thousandth.
const leastCover = 0.01

// Cover compares the grid with the rectangle from lo to hi that it is to fill, such as
// the bounds of a mesh. As [Grid.At] has a value everywhere, a misplaced grid shows in no
// other way.
//
// If the grid spans less than a hundredth of the width or the height, the error wraps
// [ErrInvalid]. If it ends more than a spacing short of a side, there is a warning. Both
// give the extents. A grid need not span a direction in which it does not vary.
// A raw file that seems to be stored row by row gets a warning too.
func (g *Grid[F]) Cover(lo, hi mesh.Point[F]) (warning string, err error) {
	meshX, meshY := span{float64(lo.X), float64(hi.X)}, span{float64(lo.Y), float64(hi.Y)}
	gridX, gridY := g.x.span(g.x.count), g.y.span(g.y.count)
	variesX, variesY := g.varies()
	missesX, missesY := g.x.misses(meshX, variesX), g.y.misses(meshY, variesY)
	rounding := 4 * num.Eps[F]()
	shortX, shortY := variesX && !g.x.reaches(g.x.count, meshX, rounding), variesY && !g.y.reaches(g.y.count, meshY, rounding)
	if !missesX && !missesY && !shortX && !shortY {
		if g.scrambled {
			return "the samples look scrambled, as if the file held one row after another; a raw file must hold " +
				"one column after another, so transpose the array or save it as .npy", nil
		}
		return "", nil
	}

	extents := fmt.Sprintf("its %d rows and %d columns span x %v and y %v, and the mesh x %v and y %v",
		g.y.count, g.x.count, gridX, gridY, meshX, meshY)
	cure := "check the place of its first sample, its spacings and their units"
	switch {
	case g.x.reaches(g.y.count, meshX, rounding) && g.y.reaches(g.x.count, meshY, rounding):
		cure = "it would fit with rows and columns exchanged, so transpose it if a column is not a vertical line"
	case (missesY || shortY) && !missesX && !shortX && meshY.hi > gridY.hi && gridY.length()+2*math.Abs(g.y.step) >= meshY.length():
		cure = fmt.Sprintf("rows go down from the first sample, so put that at y = %.10g, and reverse the rows if y is a depth", meshY.hi)
	}
	if missesX || missesY {
		return "", invalid("it misses the mesh: %s; %s", extents, cure)
	}
	return fmt.Sprintf("the grid covers only part of the mesh, and the values on its edges fill the rest: %s; %s", extents, cure), nil
}

// A span is an interval of an axis.
type span struct{ lo, hi float64 }

func (s span) length() float64 { return s.hi - s.lo }

func (s span) String() string { return fmt.Sprintf("from %.10g to %.10g", s.lo, s.hi) }

// span returns the interval of the first count positions.
func (a *axis) span(count int) span {
	last := a.at(count - 1)
	return span{min(a.first, last), max(a.first, last)}
}

// reaches reports whether count positions come within a step of both ends of s,
// whose relative error is rounding. Samples that stand for cells end half a step or
// a step short.
func (a *axis) reaches(count int, s span, rounding float64) bool {
	own, slack := a.span(count), 1.001*math.Abs(a.step)+rounding*max(math.Abs(s.lo), math.Abs(s.hi))
	return own.lo-slack <= s.lo && s.hi <= own.hi+slack
}

func (a *axis) misses(s span, varies bool) bool {
	own := a.span(a.count)
	shared := min(own.hi, s.hi) - max(own.lo, s.lo)
	if !varies {
		return a.count > 1 && shared <= 0
	}
	return shared < leastCover*s.length()
}

// varies reports whether the value depends on x, and whether on y.
func (g *Grid[F]) varies() (x, y bool) {
	for column := range slices.Chunk(g.samples, g.y.count) {
		x = x || !slices.Equal(column, g.samples[:g.y.count])
		y = y || !slices.Equal(column[1:], column[:len(column)-1])
	}
	return x, y
}
