package quadrature

// Simpson integrates equally spaced samples by the composite Simpson rule,
// summing in float64.
//
// Three or more samples integrate cubics exactly: an even number of them ends
// with the 3/8 rule. Two samples give the trapezoidal rule, and fewer give 0.
func Simpson[F float32 | float64](samples []F, spacing F) F {
	n := len(samples)
	f := func(i int) float64 { return float64(samples[i]) }
	var sum float64
	switch {
	case n < 2:
		return 0
	case n == 2:
		sum = (f(0) + f(1)) / 2
	case n%2 == 0:
		sum = (f(n-4) + 3*f(n-3) + 3*f(n-2) + f(n-1)) * 3 / 8
		n -= 3
	}
	for i := 2; i < n; i += 2 {
		sum += (f(i-2) + 4*f(i-1) + f(i)) / 3
	}
	return F(sum * float64(spacing))
}
