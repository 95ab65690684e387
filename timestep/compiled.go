package timestep

// These functions keep their code from being compiled in other packages, as package
// compiled explains.

//go:noinline
func compiledPrepareBlended() (_, _ any) { return prepareBlended[float32], prepareBlended[float64] }

//go:noinline
func compiledPrepareFourthOrder() (_, _ any) {
	return prepareFourthOrder[float32], prepareFourthOrder[float64]
}

//go:noinline
func compiledPrepareLeapfrog() (_, _ any) { return prepareLeapfrog[float32], prepareLeapfrog[float64] }

//go:noinline
func compiledPrepareCrankNicolson() (_, _ any) {
	return prepareCrankNicolson[float32], prepareCrankNicolson[float64]
}

//go:noinline
func compiledPrepareLumped() (_, _ any) { return prepareLumped[float32], prepareLumped[float64] }
