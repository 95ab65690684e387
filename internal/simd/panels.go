package simd

import (
	"slices"
	"unsafe"

	"github.com/swell/swell/internal/base/num"
)

// Panels is a product of matrices that each differ from the identity in a few
// columns. A panel holds those columns as rows: first on their own, consecutive
// variables, and then on a border of others. The zero value is the identity.
type Panels[F num.Float] struct {
	panels []panel
	// Both slices have spare room past their length, which the assembly reads and ignores.
	variables []int32
	values    []F
	widest    int
	length    int // of the vectors
}

// The assembly relies on the layout of a panel.
type panel struct {
	values, variables int64 // where they start
	own, width        int32
}

// overrun is the most numbers by which the assembly passes the end of a row.
const overrun = 2 * mostLanes

// Grow makes room for so many more panels, whose widths and values have the given totals.
func (p *Panels[F]) Grow(panels, widths, values int) {
	p.panels, p.variables, p.values = slices.Grow(p.panels, panels), slices.Grow(p.variables, widths+overrun), slices.Grow(p.values, values+overrun)
}

// Append adds a panel that acts after the others, with own rows of
// own + len(border) finite values.
func (p *Panels[F]) Append(first int32, own int, border []int32, values []float64) {
	width := own + len(border)
	need(own > 0 && len(values) == own*width)
	p.Grow(1, width, len(values))
	p.panels, p.widest = append(p.panels, panel{int64(len(p.values)), int64(len(p.variables)), int32(own), int32(width)}), max(p.widest, width)
	for i := range int32(own) {
		p.variables = append(p.variables, first+i)
	}
	p.variables = append(p.variables, border...)
	p.length = max(p.length, int(slices.Max(p.variables[len(p.variables)-width:]))+1)
	for _, v := range values {
		p.values = append(p.values, F(v))
	}
}

// Scratch returns the length of the work that a product needs.
func (p *Panels[F]) Scratch() int { return p.widest + overrun }

// Forward multiplies x by the product.
func (p *Panels[F]) Forward(x, work []F) {
	if need(len(x) >= p.length && len(work) >= p.Scratch()); level != levelGo {
		forwardPanelsAsm(variant[F](), len(p.panels), data(p.panels), unsafe.SliceData(p.variables), data(p.values), data(x), data(work))
		return
	}
	for _, panel := range p.panels {
		variables, rows := p.variables[panel.variables:][:panel.width], p.values[panel.values:]
		own, negated := x[variables[0]:][:panel.own], work[:len(variables)]
		clear(negated)
		SubMul(1, len(negated), len(own), own, 1, rows, len(negated), negated, len(negated))
		clear(own)
		for k, v := range variables {
			x[v] -= negated[k]
		}
	}
}

// Backward multiplies x by the transpose of the product.
func (p *Panels[F]) Backward(x, work []F) {
	if need(len(x) >= p.length && len(work) >= p.Scratch()); level != levelGo {
		backwardPanelsAsm(variant[F](), len(p.panels), data(p.panels), unsafe.SliceData(p.variables), data(p.values), data(x), data(work))
		return
	}
	for _, panel := range slices.Backward(p.panels) {
		variables, rows := p.variables[panel.variables:][:panel.width], p.values[panel.values:]
		own, known := x[variables[0]:][:panel.own], work[:len(variables)]
		Gather(known, x, variables)
		i := 0
		for ; i+4 <= len(own); i += 4 {
			own[i], own[i+1], own[i+2], own[i+3] = Dot4(rows[i*len(known):], len(known), known)
		}
		for ; i < len(own); i++ {
			own[i] = Dot(known, rows[i*len(known):])
		}
	}
}
