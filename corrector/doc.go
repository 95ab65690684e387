// Package corrector builds the corrected space of a biscale mesh: one basis
// function for each coarse vertex, with the accuracy of the fine mesh and the
// stable time step of the coarse one. The method is that of Peterseim and
// Schedensack, a localized orthogonal decomposition.
//
// Let B hold the coarse hat functions at the fine vertices and let I be the
// quasi-interpolation, [Space.QuasiInterpolation]. On the patch around each coarse
// triangle T, each of its hats λ has a corrector η: the function with I η = 0 that
// vanishes on the patch's rim and has
//
//	∫ κ ∇η·∇w = ∫_T κ ∇λ·∇w    for all such w.
//
// The basis is Q = B − C, where row z of C sums the correctors of hat z.
//
// [New] computes Q. By default it condenses each coarse triangle once and solves
// the patches directly on what is left. [LU], [Schur], [AMG] or any other
// [Corrector] can solve the patches instead, with the same result. [Space.Save]
// and [Load] keep a basis for later runs.
//
// For the lumped elements of higher degree, [CappedMass] keeps the long time step
// by correcting the mass of the fine triangles.
package corrector
