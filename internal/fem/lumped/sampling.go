// Package lumped computes the element matrices of the lumped elements: the diagonal
// mass, the stiffness, their largest eigenvalue, and the mass that caps it.
//
// A material enters by its moments against the basis, and not by its values at the
// nodes, so that detail finer than a triangle counts in proportion.
package lumped

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/fem/element"
	"github.com/swell/swell/internal/fem/geometry"
	"github.com/swell/swell/internal/fem/rule"
	"github.com/swell/swell/internal/simd"
	"github.com/swell/swell/mesh"
)

// ErrNotFinite marks a coefficient that is NaN or infinite.
var ErrNotFinite = errors.New("not finite")

// A Coefficient is a material property on the triangles of a mesh.
type Coefficient[F mesh.Float] struct {
	// At gives the value at point p of triangle t, and is called concurrently. Nil
	// stands for 1.
	At func(t int32, p mesh.Point[F]) F
	// Uniform, if not nil, reports triangles on which At is known to be constant.
	Uniform func(t int32) bool
	// Tolerance is the relative change below which moments count as settled. Zero
	// means 1e-4.
	Tolerance float64
}

// moduli is a coefficient, and perhaps a second one that is sampled with it.
type moduli[F mesh.Float] struct {
	Coefficient[F]
	second func(t int32, p mesh.Point[F]) F
}

// The composite rules cut a triangle into 1, 4, 16 and 64 similar ones.
const levels = 4

// A composite is a quadrature rule on the triangle, with some functions at its points.
type composite struct {
	points [][2]float64
	values []float64 // by point: minus its weight times each function
}

// composites returns the rules for the basis of an element, each made at first use.
func composites(degree int, functions func() *element.Element) (rules [levels]func() composite) {
	for level := range rules {
		rules[level] = sync.OnceValue(func() composite { return newComposite(degree, 1<<level, functions()) })
	}
	return rules
}

func newComposite(degree, n int, functions *element.Element) (c composite) {
	points, weights, err := rule.Triangle(degree)
	if err != nil {
		panic(err) // there is a rule for every element
	}
	shapes := make([]element.Shape, len(functions.Nodes))
	cover := func(i, j int, sign float64) {
		for q, at := range points {
			xi, eta := (float64(i)+sign*at[1])/float64(n), (float64(j)+sign*at[2])/float64(n)
			c.points = append(c.points, [2]float64{xi, eta})
			functions.Shapes(shapes, [3]float64{1 - xi - eta, xi, eta})
			for _, s := range shapes {
				c.values = append(c.values, -weights[q]/float64(n*n)*s.U)
			}
		}
	}
	for j := range n {
		for i := range n - j {
			if cover(i, j, 1); i+j+1 < n {
				cover(i+1, j+1, -1)
			}
		}
	}
	return c
}

// A sampler is one worker's storage for integrating a coefficient.
type sampler[F mesh.Float] struct {
	moduli[F]
	mesh  *mesh.Mesh[F]
	rules *[levels]func() composite
	// weigh appends to fields what is to be integrated for values of the moduli.
	weigh func(fields []float64, values [2]float64, j *geometry.Jacobian) []float64

	triangle         geometry.Triangle[F]
	least, most      [2]float64 // of the values met in the triangle
	fields           []float64
	moments, earlier []float64 // by field and function
}

// integrate finds the moments of the fields on triangle t, on finer and finer rules until
// they settle. For a constant on a straight triangle it stops at once and reports true;
// the constant is then s.least.
func (s *sampler[F]) integrate(t int32) (uniform bool, err error) {
	s.triangle.Follow(s.mesh, t)
	s.least, s.most = [2]float64{math.Inf(1), math.Inf(1)}, [2]float64{math.Inf(-1), math.Inf(-1)}
	if !s.triangle.Curved() && (s.At == nil && s.second == nil || s.Uniform != nil && s.Uniform(t)) {
		_, err := s.values(t, 1.0/3, 1.0/3)
		return true, err
	}
	for level, rule := range s.rules {
		c := rule()
		s.fields = s.fields[:0]
		for _, at := range c.points {
			values, err := s.values(t, at[0], at[1])
			if err != nil {
				return false, err
			}
			s.fields = s.weigh(s.fields, values, &s.triangle.Jacobian)
		}
		if s.least == s.most && !s.triangle.Curved() {
			return true, nil
		}
		fields, functions := len(s.fields)/len(c.points), len(c.values)/len(c.points)
		s.earlier, s.moments = s.moments, num.Zeros(s.earlier, fields*functions)
		simd.SubMul(fields, functions, len(c.points), s.fields, fields, c.values, functions, s.moments, functions)
		if s.least == s.most || level > 0 && s.settled() {
			break
		}
	}
	return false, nil
}

func (s *sampler[F]) values(t int32, xi, eta float64) ([2]float64, error) {
	p, values := s.triangle.Point(xi, eta), [2]float64{1, 0}
	if s.At != nil {
		values[0] = float64(s.At(t, p))
	}
	if s.second != nil {
		values[1] = float64(s.second(t, p))
	}
	for k, value := range &values {
		if !num.Finite(value) {
			return values, fmt.Errorf("%w: the coefficient is %v at %v in triangle %d", ErrNotFinite, value, p, t)
		}
		s.least[k], s.most[k] = min(s.least[k], value), max(s.most[k], value)
	}
	return values, nil
}

func (s *sampler[F]) settled() bool {
	var change float64
	for i, moment := range s.moments {
		change = max(change, math.Abs(moment-s.earlier[i]))
	}
	tolerance := s.Tolerance
	if tolerance == 0 {
		tolerance = 1e-4
	}
	return change <= tolerance*max(slices.Max(s.moments), -slices.Min(s.moments))
}
