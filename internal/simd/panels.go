package simd

import "github.com/swell/swell/internal/base/num"

// Panels is a product of matrices that each differ from the identity in a few columns.
// A panel holds those columns as rows: first on their own, consecutive variables, and then
// on a border of later ones. The zero value is the identity.
type Panels[F num.Float] struct {
	panels  []panel
	borders []int32
	values  []F
	widest  int
}

type panel struct{ first, own, border int32 }

// Append adds a panel that acts after the others, with own rows of own + len(border) values.
func (p *Panels[F]) Append(first int32, own int, border []int32, values []float64) {
	p.panels = append(p.panels, panel{first, int32(own), int32(len(border))})
	p.borders, p.widest = append(p.borders, border...), max(p.widest, own+len(border))
	for _, v := range values {
		p.values = append(p.values, F(v))
	}
}

// Scratch returns the length of the work that a product needs.
func (p *Panels[F]) Scratch() int { return p.widest }

// Entries returns the number of values.
func (p *Panels[F]) Entries() int { return len(p.values) }

// Forward multiplies x by the product.
func (p *Panels[F]) Forward(x, work []F) {
	borders, values := p.borders, p.values
	for _, panel := range p.panels {
		own, width := x[panel.first:][:panel.own], int(panel.own+panel.border)
		negated := work[:width]
		clear(negated)
		SubMul(1, width, len(own), own, 1, values, width, negated, width)
		for i := range own {
			own[i] = -negated[i]
		}
		for k, v := range borders[:panel.border] {
			x[v] -= negated[len(own)+k]
		}
		borders, values = borders[panel.border:], values[len(own)*width:]
	}
}

// Backward multiplies x by the transpose of the product.
func (p *Panels[F]) Backward(x, work []F) {
	borders, values := p.borders, p.values
	for s := len(p.panels) - 1; s >= 0; s-- {
		panel := p.panels[s]
		own, width := x[panel.first:][:panel.own], int(panel.own+panel.border)
		nb, nv := len(borders)-int(panel.border), len(values)-len(own)*width
		known, rows := work[:width], values[nv:]
		Gather(known[copy(known, own):], x, borders[nb:])
		i := 0
		for ; i+4 <= len(own); i += 4 {
			own[i], own[i+1], own[i+2], own[i+3] = Dot4(rows[i*width:], width, known)
		}
		for ; i < len(own); i++ {
			own[i] = Dot(known, rows[i*width:])
		}
		borders, values = borders[:nb], values[:nv]
	}
}
