package cli

import "strings"

// flagTerms maps the settings that the library's errors and warnings offer as cures to their flags.
var flagTerms = strings.NewReplacer(
	"raise MaxTriangles", "raise -max-triangles",
	"raise MaxNodes", "raise -max-triangles",
	"raise MaxElements", "raise -max-triangles",
	"raise MaxBytes", "raise -max-triangles",
	"raise MaxSteps", "raise -max-steps",
	"raise MaxSamples", "raise -max-samples",
	"leave Steps at zero or use Crank–Nicolson", "leave out -steps or use -integrator crank-nicolson",
	"use timestep.Leapfrog or timestep.CrankNicolson", "use -integrator leapfrog or crank-nicolson",
	"give its number of rows", "give its rows as in -grid X,Y,DX,DY,ROWS",
	"set Tolerance in the place of the size, the degree and the scheme", "leave out -size, -order, -integrator, -steps and -basis, or give -tolerance",
	"raise Frequency to about", "give -resolve with about",
	"set Tolerance", "use -tolerance",
	"make the side Neumann", "make the side neumann in -boundary",
	"choose a smaller size or a higher degree", "choose a smaller -size or a higher -order",
	"take more steps", "take more -steps",
	"choose a smaller size", "choose a smaller -size",
	"use Crank–Nicolson", "use -integrator crank-nicolson",
)

type rewordedError struct{ error }

func (e rewordedError) Error() string { return flagTerms.Replace(e.error.Error()) }

func (e rewordedError) Unwrap() error { return e.error }

// InFlagTerms rewords an error of the library for users who have flags, not fields.
func InFlagTerms(err error) error {
	if err == nil {
		return nil
	}
	return rewordedError{err}
}
