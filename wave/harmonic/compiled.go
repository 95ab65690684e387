package harmonic

// These functions keep their code from being compiled in other packages, as package compiled explains.

//go:noinline
func compiledNewModel() (_, _ any) { return newModel[float32], newModel[float64] }
