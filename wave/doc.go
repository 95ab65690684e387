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
// A [Setup] states the medium, the sides and the accuracy that is needed: a Tolerance, with the
// Frequency and the Duration that it is meant for. [NewModel] does the offline work once. It
// chooses the elements and the mesh, grades the singular corners, and corrects the fine triangles
// so that they do not shorten the time step. [Model.Run] then solves any number of problems, also
// concurrently. [Modes] finds the eigenmodes of the same setup.
//
// The elements that a Tolerance chooses are called the [Lumped] space. Without a Tolerance, the
// setup's other fields choose the discretization by hand, and the default is the corrected space of
// degree 1, of package corrector.
//
// Package elastic does the same for P and S waves in solids, and package harmonic solves at single
// frequencies. Package record reads wavelets and writes traces.
//
// Maps in a [Setup] or a [Problem] are keyed by the name or tag of a group of the
// mesh, or by [Elsewhere]. Functions of position are called from several
// goroutines at once; signals, observers and progress callbacks only from the
// caller's.
package wave
