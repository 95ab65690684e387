package eigen

// tridiagonal is the matrix of k Lanczos steps. The last entry of beside lies
// outside it: it is the norm of the next vector.
type tridiagonal struct {
	diagonal, beside []float64
}

// exceeds reports whether x is above all eigenvalues, by the signs of the
// pivots of x − T.
func (t *tridiagonal) exceeds(x float64) bool {
	var fill float64
	for j, alpha := range t.diagonal {
		pivot := x - alpha - fill
		if pivot <= 0 {
			return false
		}
		fill = t.beside[j] * (t.beside[j] / pivot)
	}
	return true
}

// largest returns the greater of floor and the largest eigenvalue, to six
// digits and from below.
func (t *tridiagonal) largest(floor float64) float64 {
	if t.exceeds(floor) {
		return floor
	}
	var ceiling, before float64
	for j, alpha := range t.diagonal {
		ceiling = max(ceiling, before+alpha+t.beside[j])
		before = t.beside[j]
	}
	for i := 0; i < 64 && ceiling-floor > 1e-6*ceiling; i++ {
		if middle := (floor + ceiling) / 2; t.exceeds(middle) {
			ceiling = middle
		} else {
			floor = middle
		}
	}
	return floor
}

// growth returns Σ pⱼ(x)² over the orthonormal polynomials p₀ … pₖ of the
// recurrence. It increases with x above the largest eigenvalue.
func (t *tridiagonal) growth(x float64) float64 {
	sum, p := 1.0, 1.0
	var previous, before float64
	for j, alpha := range t.diagonal {
		previous, p = p, ((x-alpha)*p-before*previous)/t.beside[j]
		before = t.beside[j]
		sum += p * p
	}
	return sum
}
