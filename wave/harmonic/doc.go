// Package harmonic solves for waves of a single frequency: transfer functions, scattered fields and
// far-field patterns. Fields go as e^(−iωt) with ω = 2πf, so the equation of package wave becomes
//
//	−∇·(κ∇u) − ω²m u − iωd u = f.
//
// [NewModel] takes the [wave.Setup] of a run in time, without its Frequency and Duration.
// [Model.Solve] answers a [Problem] of loads and frequencies. It makes the mesh for the tolerance,
// factors the matrix once for all loads at a frequency, and answers long sweeps by reduced models.
// It then estimates the error from the responses themselves, and refines the mesh if a resonance
// has magnified that.
//
// If the mesh is open all round in a uniform medium, loads may be plane waves, receivers may lie
// outside the mesh, and there is a far field.
//
// [Model.Reduce] builds a [Reduced] model over a [Range] of the frequency and of the materials of
// groups. [Snapshots] builds one from solutions of the caller's choice.
//
// The type parameter is the precision of meshes, materials and fields. The linear algebra and the
// responses are always in double precision. docs/frequency.md gives the method and its limits.
package harmonic
