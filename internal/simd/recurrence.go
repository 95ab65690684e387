package simd

import "github.com/swell/swell/internal/base/num"

// A Recurrence is two filters in a row, with feedback that may differ from lane to lane. For an
// input x and the states s₁ and s₂, a step is
//
//	u = Input x − Feedback₁ s₁ − Feedback₂ s₂,
//	once = Gain u + s₁,        s₁ ← Decay once + Gain u,
//	twice = Gain once + s₂,    s₂ ← Decay twice + Gain once.
//
// The assembly relies on the order of its fields.
type Recurrence[F num.Float] struct {
	Input       [mostLanes]F
	Feedback    [2][mostLanes]F
	Gain, Decay F
}

const mostLanes = vectorBytes / 4

// Step takes an input of whole vectors of lanes. The state has all of s₁ and then all of s₂.
// Once may be x or twice.
func (r *Recurrence[F]) Step(once, twice, state, x []F) {
	lanes := Lanes[F]()
	need(len(x)%lanes == 0 && len(once) >= len(x) && len(twice) >= len(x) && len(state) >= 2*len(x))
	first, second := state[:len(x)], state[len(x):]
	if level != levelGo {
		recurAsm(variant[F](), len(x)/lanes, pointer(r), data(once), data(twice), data(first), data(second), data(x))
		return
	}
	once, twice, second = once[:len(x)], twice[:len(x)], second[:len(x)]
	for i, v := range x {
		lane := i & (lanes - 1) & (mostLanes - 1)
		gained := r.Gain * (r.Input[lane]*v - r.Feedback[0][lane]*first[i] - r.Feedback[1][lane]*second[i])
		once[i] = gained + first[i]
		first[i], gained = r.Decay*once[i]+gained, r.Gain*once[i]
		twice[i] = gained + second[i]
		second[i] = r.Decay*twice[i] + gained
	}
}
