package zoned

// These functions keep their code from being compiled in other packages, as package compiled explains.

//go:noinline
func compiledNew() (_, _ any) { return discretize[float32], discretize[float64] }
