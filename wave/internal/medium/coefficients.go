package medium

import (
	"github.com/swell/swell/assembly"
	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/mesh"
	"github.com/swell/swell/wave/internal/fault"
)

func orOne[F mesh.Float](c assembly.Coefficient[F], t int32, p mesh.Point[F]) F {
	if c == nil {
		return 1
	}
	return c(t, p)
}

// coefficients returns m and κ for a density and a speed. This is all that tells
// the kinds of physics apart.
func coefficients[T mesh.Float](sound bool, density, speed T) (mass, kappa T) {
	if sound {
		return 1 / (density * speed * speed), 1 / density
	}
	return density, density * speed * speed
}

func (md *Medium[F]) at(t int32, p mesh.Point[F]) (mass, kappa F) {
	return coefficients(md.sound, orOne(md.density, t, p), orOne(md.speed, t, p))
}

// Mass returns m, or nil if it is 1.
func (md *Medium[F]) Mass() assembly.Coefficient[F] {
	if !md.sound || md.density == nil && md.speed == nil {
		return md.density
	}
	return func(t int32, p mesh.Point[F]) F {
		mass, _ := md.at(t, p)
		return mass
	}
}

// Stiffness returns κ = mc², or nil if it is 1.
func (md *Medium[F]) Stiffness() assembly.Coefficient[F] {
	if md.density == nil && (md.speed == nil || md.sound) {
		return nil
	}
	return func(t int32, p mesh.Point[F]) F {
		_, kappa := md.at(t, p)
		return kappa
	}
}

// Damping returns d = mσ/ρ, or nil if it is 0.
func (md *Medium[F]) Damping() assembly.Coefficient[F] {
	if !md.sound || md.damping == nil {
		return md.damping
	}
	return func(t int32, p mesh.Point[F]) F {
		mass, _ := md.at(t, p)
		return mass * (md.damping(t, p) / orOne(md.density, t, p))
	}
}

// Components returns the number of the solution's components.
func (md *Medium[F]) Components() int {
	if md.elastic {
		return 2
	}
	return 1
}

// Shear returns μ for a solid, whose Stiffness is λ + 2μ, and otherwise nil.
func (md *Medium[F]) Shear() assembly.Coefficient[F] {
	if !md.elastic {
		return nil
	}
	return func(t int32, p mesh.Point[F]) F {
		speed := orOne(md.shear, t, p)
		return orOne(md.density, t, p) * speed * speed
	}
}

// Fastest returns c.
func (md *Medium[F]) Fastest(t int32, p mesh.Point[F]) float64 { return float64(orOne(md.speed, t, p)) }

// SpeedAndRate returns c, or about that of a solid's surface waves, and the rate of damping d/m = σ/ρ.
func (md *Medium[F]) SpeedAndRate(t int32, p mesh.Point[F]) (speed, rate float64) {
	if md.damping != nil {
		rate = float64(md.damping(t, p)) / float64(orOne(md.density, t, p))
	}
	if md.elastic {
		return rayleighSpeed(md.Fastest(t, p), float64(md.shear(t, p))), rate
	}
	return md.Fastest(t, p), rate
}

// singleContrast is the ratio of stiffnesses up to which float32 keeps three digits.
const singleContrast = 1e4

// CheckStiffness refuses a range of κ that F cannot hold or resolve.
func (md *Medium[F]) CheckStiffness(softest, stiffest float64) error {
	name := "ρc²"
	if md.sound {
		name = "1/ρ"
	}
	if err := checkRange[F](name, softest, stiffest); err != nil {
		return err
	}
	if contrast := stiffest / softest; num.Single[F]() && contrast > singleContrast*(1+1e-5) {
		return fault.Invalid("%s varies by a factor of %.3g, and float32 resolves %g; use float64", name, contrast, singleContrast)
	}
	return nil
}

// checkRange refuses a coefficient that F cannot hold.
func checkRange[F mesh.Float](name string, least, greatest float64) error {
	const margin = 1e10 // for the sums and products of assembly
	if !num.Positive(F(least/margin/margin)) || !num.Positive(F(greatest*margin)) {
		return fault.Invalid("%s runs from %.3g to %.3g, outside the range of %s; choose other units", name, least, greatest, num.Name[F]())
	}
	return nil
}
