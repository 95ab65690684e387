package simd

import "github.com/swell/swell/internal/base/num"

// A Recurrence is two filters in a row, with feedback that may differ from lane to
// lane. For an input x and the states s₁ and s₂, a step is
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

// Step takes an input of whole vectors of lanes. The state has all of s₁ and then
// all of s₂. Once may be x or twice.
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

// A Response weighs what a [Recurrence] without feedback has after a step on its
// own input: that input, the new s₁ and the second output.
type Response[F num.Float] struct{ OfInput, OfState, OfTwice []F }

// AddResponse takes a step in which u is x itself, and adds the response to y.
func AddResponse[F num.Float](y, state, x []F, gain, decay F, w Response[F]) {
	n := len(x)
	need(len(y) >= n && len(state) >= 2*n && len(w.OfInput) >= n && len(w.OfState) >= n && len(w.OfTwice) >= n)
	first, second := state[:n], state[n:][:n]
	if level != levelGo {
		addResponseAsm(variant[F](), n, pointer(&gain), pointer(&decay), data(y), data(first), data(second), data(x), data(w.OfInput), data(w.OfState), data(w.OfTwice))
		return
	}
	y, ofInput, ofState, ofTwice := y[:n], w.OfInput[:n], w.OfState[:n], w.OfTwice[:n]
	for i, v := range x {
		once := gain*v + first[i]
		twice := gain*once + second[i]
		first[i], second[i] = decay*once+gain*v, decay*twice+gain*once
		y[i] += ofInput[i]*v + ofState[i]*first[i] + ofTwice[i]*twice
	}
}
