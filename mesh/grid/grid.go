// Package grid provides media that are sampled on a regular grid, such as velocity
// models.
//
// [ReadFile] reads NumPy, SEG-Y and raw files, and [New] takes samples from memory. The
// method [Grid.At] is a field for package wave:
//
//	speed, err := grid.ReadFile[float64]("vp.npy", grid.Settings{DX: 20, DY: 20})
//	…
//	warning, err := speed.Cover(m.Bounds())
//	…
//	setup.Speed = wave.Property[float64]{wave.Elsewhere: speed.At}
package grid

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/swell/swell/internal/base/mark"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/mesh"
)

// ErrInvalid marks a file, a sample or a setting that makes no grid, and a grid that
// misses its mesh.
var ErrInvalid = mark.Input("invalid grid")

func invalid(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrInvalid, fmt.Sprintf(format, args...))
}

// Settings place a grid in the plane. As in a picture, columns go right and rows go down:
// the sample in row i and column j, counted from 0, lies at (X + j DX, Y − i DY).
type Settings struct {
	X, Y   float64
	DX, DY float64 // positive
	// Rows is the number of samples in a column. [New] and raw files need it. Other files
	// have their own, with which it must agree unless it is zero.
	Rows int
	// AllowZero admits samples of zero, as a damping has. Otherwise all must be positive.
	AllowZero bool
	// MaxSamples is the most samples in a file. Zero means 200 million.
	MaxSamples int
}

func (s Settings) check() error {
	switch {
	case !num.Finite(s.X) || !num.Finite(s.Y):
		return invalid("the first sample lies at (%v, %v)", s.X, s.Y)
	case !num.Positive(1/s.DX) || !num.Positive(1/s.DY):
		return invalid("the spacings are %v and %v; both must be positive, with columns going right and rows going down", s.DX, s.DY)
	case s.Rows < 0:
		return invalid("it has %d rows", s.Rows)
	}
	return nil
}

// A Grid is a function of position that is bilinear between its samples. Past its edges
// it has the value of the nearest point on them. It is immutable and safe to share.
type Grid[F mesh.Float] struct {
	samples         []F // column by column
	x, y            axis
	least, greatest F
	scrambled       bool // it is from a raw file that seems to be in another order
}

// An axis is a row of evenly spaced positions.
type axis struct {
	first, step float64
	inverse     float64 // 1/step
	count       int
}

// locate returns the samples on both sides of a position, and its share of the way from
// the one to the other. Past the ends, and for NaN, the two are the same.
func (a *axis) locate(position float64) (before, after int, share float64) {
	s := (position - a.first) * a.inverse
	if s >= float64(a.count-1) {
		return a.count - 1, a.count - 1, 0
	}
	if s > 0 {
		before = int(s)
		return before, before + 1, s - float64(before)
	}
	return 0, 0, 0
}

func (a *axis) at(i int) float64 { return a.first + float64(i)*a.step }

// New returns the grid of a copy of the samples, which are given column by column, each
// from its top. The error wraps [ErrInvalid].
func New[F mesh.Float](samples []F, s Settings) (*Grid[F], error) {
	if err := s.check(); err != nil {
		return nil, err
	}
	if s.Rows == 0 || len(samples) == 0 || len(samples)%s.Rows != 0 {
		return nil, invalid("%d samples do not make whole columns of %d rows", len(samples), s.Rows)
	}
	return adopt(slices.Clone(samples), s)
}

// adopt checks the samples and makes them those of a grid.
func adopt[F mesh.Float](samples []F, s Settings) (*Grid[F], error) {
	g := &Grid[F]{
		samples: samples,
		x:       axis{s.X, s.DX, 1 / s.DX, len(samples) / s.Rows},
		y:       axis{s.Y, -s.DY, -1 / s.DY, s.Rows},
	}
	first, count := 0, 0
	for k, value := range slices.Backward(samples) {
		if !num.Positive(value) && (value != 0 || !s.AllowZero) {
			first, count = k, count+1
		}
	}
	if count > 0 {
		row, column, demand := first%s.Rows, first/s.Rows, "positive"
		if s.AllowZero {
			demand = "not negative"
		}
		return nil, invalid("the sample in row %d and column %d (counted from 0), at (%.10g, %.10g), is %v; it must be finite in %s and %s, which %d of the %d are not",
			row, column, g.x.at(column), g.y.at(row), samples[first], num.Name[F](), demand, count, len(samples))
	}
	g.least, g.greatest = slices.Min(samples), slices.Max(samples)
	return g, nil
}

// At returns the value at p. It subtracts the grid's origin and interpolates in float64,
// so map coordinates cost no accuracy beyond that of p itself.
func (g *Grid[F]) At(p mesh.Point[F]) F {
	left, right, s := g.x.locate(float64(p.X))
	above, below, t := g.y.locate(float64(p.Y))
	left, right = left*g.y.count, right*g.y.count
	a, b := float64(g.samples[left+above]), float64(g.samples[left+below])
	c, d := float64(g.samples[right+above]), float64(g.samples[right+below])
	a, c = a+t*(b-a), c+t*(d-c)
	return F(a + s*(c-a))
}

// Range returns the least and the greatest value.
func (g *Grid[F]) Range() (least, greatest F) { return g.least, g.greatest }

// Dims returns the numbers of rows and columns.
func (g *Grid[F]) Dims() (rows, columns int) { return g.y.count, g.x.count }

func (s Settings) maxSamples() int { return cmp.Or(s.MaxSamples, 200_000_000) }
