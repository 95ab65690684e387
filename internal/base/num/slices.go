package num

// Make is make for slices that may be large.
func Make[T any](n int) []T {
	s := make([]T, n)
	preferHugePages(s)
	return s
}

// Resize returns a slice of length n with unspecified contents, on the storage
// of s if that is large enough.
func Resize[T any](s []T, n int) []T {
	if n <= cap(s) {
		return s[:n]
	}
	return Make[T](max(n, cap(s)+cap(s)/2))[:n]
}

// Zeros is Resize with the contents cleared.
func Zeros[T any](s []T, n int) []T {
	if n > cap(s) {
		return Resize(s, n)
	}
	clear(s[:n])
	return s[:n]
}

// Filled returns n copies of v.
func Filled[T any](n int, v T) []T {
	s := Make[T](n)
	for i := range s {
		s[i] = v
	}
	return s
}
