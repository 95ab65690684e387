// Package mark gives errors of internal packages a public sentinel.
package mark

// With returns an error that reads like err and wraps both it and the sentinel.
func With(err, sentinel error) error { return &marked{err, sentinel} }

type marked struct{ err, sentinel error }

func (m *marked) Error() string { return m.err.Error() }

func (m *marked) Unwrap() []error { return []error{m.err, m.sentinel} }
