package wave

import (
	"fmt"
	"strings"
)

// Physics says what u stands for, and so how the density ρ, the speed c and the
// damping σ give the coefficients of m u_tt + d u_t − ∇·(κ∇u) = f. In a uniform
// medium the kinds differ only in scale, but where materials meet, their echoes have
// opposite signs.
type Physics int

// The kinds of physics. In both, m = κ/c² and d = mσ/ρ.
const (
	// Shear is the displacement across the plane of a solid or a membrane, with
	// m = ρ and κ = ρc². A Neumann side is free, and a Dirichlet side clamped.
	Shear Physics = iota
	// Sound is the pressure in a fluid, with m = 1/(ρc²) and κ = 1/ρ. A Neumann side
	// is rigid, and a Dirichlet side soft. The source f is the time derivative of the
	// flow of volume into a unit of volume, and h is a wall's acceleration inward.
	Sound
)

var physicsNames = [...]string{Shear: "shear", Sound: "sound"}

// String returns the name of the physics in lower case.
func (p Physics) String() string {
	if !p.known() {
		return fmt.Sprintf("Physics(%d)", int(p))
	}
	return physicsNames[p]
}

func (p Physics) known() bool { return p >= 0 && int(p) < len(physicsNames) }

// MarshalText returns the name of the physics.
func (p Physics) MarshalText() ([]byte, error) { return []byte(p.String()), nil }

// UnmarshalText reads the name of a physics in any letter case.
func (p *Physics) UnmarshalText(text []byte) error {
	for physics, name := range physicsNames {
		if strings.EqualFold(string(text), name) {
			*p = Physics(physics)
			return nil
		}
	}
	return invalid("%q is no kind of physics; the kinds are %s", text, strings.Join(physicsNames[:], ", "))
}
