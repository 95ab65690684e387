// Package mark gives errors of internal packages a public sentinel.
package mark

import "errors"

// ErrSetting marks a solver's setting that is wrong whatever there is to solve. It
// lets a trial on a tiny problem tell such a fault from a refusal of that problem.
var ErrSetting = errors.New("bad solver setting")

// With returns an error that reads like err and wraps both it and the sentinel.
func With(err, sentinel error) error { return &marked{err, sentinel} }

type marked struct{ err, sentinel error }

func (m *marked) Error() string { return m.err.Error() }

func (m *marked) Unwrap() []error { return []error{m.err, m.sentinel} }

// ErrInput is what the sentinels from [Input] wrap.
var ErrInput = errors.New("bad input")

// Input returns a new sentinel for some kind of bad input.
func Input(text string) error { return With(errors.New(text), ErrInput) }
