package wave

// These functions keep their code from being compiled in other packages, as package compiled explains.

//go:noinline
func compiledNewModel() (_, _ any) { return newModel[float32], newModel[float64] }

//go:noinline
func compiledNewBiscaleModel() (_, _ any) { return newBiscaleModel[float32], newBiscaleModel[float64] }

//go:noinline
func compiledFindCorners() (_, _ any) { return findCorners[float32], findCorners[float64] }

//go:noinline
func compiledModes() (_, _ any) { return findModes[float32], findModes[float64] }

//go:noinline
func compiledCheck() (_, _ any) { return checkRun[float32], checkRun[float64] }
