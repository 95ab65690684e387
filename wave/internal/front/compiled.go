package front

// These functions keep their code from being compiled in other packages, as package compiled explains.

//go:noinline
func compiledLayOut() (_, _ any) { return layOut[float32], layOut[float64] }
