// Package compiled keeps large generic code from being compiled again in each
// package that uses it.
//
// Go compiles a generic function, all generic code that it calls, and all methods
// of the generic types that those mention, in every package that instantiates it.
// For swell that would take a user's program a quarter of a minute after each edit.
// So the package that has such a function instantiates it for both precisions in
// one that is neither generic nor inlined:
//
//	//go:noinline
//	func compiledSolve() (_, _ any) { return solve[float32], solve[float64] }
//
//	func Solve[F Float](x []F) error { return compiled.Like(Solve[F], compiledSolve)(x) }
//
// For the same reason, public types hold the heavy ones through interfaces, and
// have no heavy methods.
package compiled

// As returns the one of two instantiations that has the type T.
func As[T any](both func() (_, _ any)) T {
	single, double := both()
	if f, ok := single.(T); ok {
		return f
	}
	return double.(T)
}

// Like is [As] for the type of its first argument.
func Like[T any](_ T, both func() (_, _ any)) T { return As[T](both) }
