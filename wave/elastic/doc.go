// Package elastic simulates waves in isotropic solids, in plane strain:
//
//	ρ u_tt + σ u_t − ∇·(λ ∇·u I + 2μ ε(u)) = f,    μ = ρ c_s²,    λ = ρ c² − 2μ.
//
// The displacement u has the components x and y, with the indices 0 and 1. P waves travel at the
// speed c, and S waves at c_s.
//
// The package has the vocabulary of package wave, and uses its types for materials, signals and
// data. [NewModel] turns a mesh and a [Setup] into a [Model], whose [Model.Run] solves a [Problem].
// [Modes] finds the vibrations of a body. The elements, the rings at corners and crack tips, the
// zones and the time scheme are those that a Tolerance chooses in package wave.
//
// Faults in the input wrap [wave.ErrInvalid], or the error of the package that found them.
// [mesh.ErrInput] recognizes them all.
package elastic
