// Package wave solves the wave equation
//
//	m u_tt + d u_t − ∇·(κ∇u) = f
//
// on a triangle mesh, in any consistent units. The coefficients follow from the
// density ρ, the speed c and the damping σ by the [Physics] of the setup:
//
//	Shear    ρ u_tt + σ u_t − ∇·(ρc² ∇u) = f              u is a displacement
//	Sound    (u_tt + (σ/ρ) u_t)/(ρc²) − ∇·(∇u/ρ) = f      u is a pressure
//
// [NewModel] does the offline work once: it finds the singular corners, grades a
// fine mesh toward them, corrects the coarse basis on it and assembles. [Model.Run]
// then solves any number of problems, also concurrently, at the time step of the
// coarse mesh and with the accuracy of the graded one. [Modes] finds the
// eigenmodes of the same setup.
//
// Maps in a [Setup] or a [Problem] are keyed by the name or tag of a group of the
// mesh, or by [Elsewhere]. Functions of position are called from several
// goroutines at once; signals, observers and progress callbacks only from the
// caller's.
package wave
