// Package timestep integrates M ẍ + C ẋ + A x = b(t), with some unknowns given
// as functions of time. It knows matrices and vectors, and no meshes.
//
// An [Integrator] prepares a [System] once, and the [Scheme] that results runs
// any number of problems, also concurrently. With δ²x for the second difference
// in time and D for the row sums of M, the integrators of second order are
//
//	Lumped          δ²x = D⁻¹ (b − A xⁿ)
//	Blended         δ²x = (D⁻¹ + 0.4 D⁻¹ (D − M) D⁻¹) (b − A xⁿ)
//	Leapfrog        M δ²x = b − A xⁿ
//	CrankNicolson   M δ²x = b − A x, both averaged over three levels with weights ¼, ½, ¼
//
// [FourthOrder] is for the lumped elements of package assembly. All the schemes
// centre the damping in time. Without forcing, their [State.Energy] is conserved,
// or falls if there is damping. They solve for the second difference and carry the
// first as state, so short steps lose no accuracy. Steps allocate nothing.
package timestep
