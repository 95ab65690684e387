package corrector

// These functions keep their code from being compiled in other packages, as package
// compiled explains.

//go:noinline
func compiledSolveByAMG() (_, _ any) { return solveByAMG[float32], solveByAMG[float64] }

//go:noinline
func compiledSolveByLU() (_, _ any) { return solveByLU[float32], solveByLU[float64] }

//go:noinline
func compiledSolveBySchur() (_, _ any) { return solveBySchur[float32], solveBySchur[float64] }

//go:noinline
func compiledSolveOrFallBack() (_, _ any) { return solveOrFallBack[float32], solveOrFallBack[float64] }

//go:noinline
func compiledNew() (_, _ any) { return build[float32], build[float64] }

//go:noinline
func compiledLoad() (_, _ any) { return loadFile[float32], loadFile[float64] }

//go:noinline
func compiledSave() (_, _ any) { return save[float32], save[float64] }

//go:noinline
func compiledQuasiInterpolationOf() (_, _ any) {
	return quasiInterpolationOf[float32], quasiInterpolationOf[float64]
}
