// Package adapt solves -div(κ∇u) = f on meshes that it fits to the solution.
//
// [Solve] repeats four steps: it solves on a Lagrange space, measures the error
// of each triangle by [Estimate], picks the worst by [Mark], and bisects those
// with package nvb. On a space of degree p with N unknowns the error in the
// energy norm then falls like N^(-p/2), also at re-entrant corners.
//
// The result carries a [mesh.Biscale] from the first mesh to the last, so the
// adapted mesh can serve as the fine mesh of a corrected space.
package adapt
