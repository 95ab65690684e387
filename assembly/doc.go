// Package assembly turns a mesh into the matrices and vectors of the finite
// element method, and solutions back into numbers.
//
// A [Lagrange] space holds the continuous piecewise polynomials of degree 1 to 4.
// [Stiffness], [Mass] and [Load] assemble the usual terms, and [Bilinear] and
// [Linear] any other from a kernel on values and gradients, over the triangles or
// edges of a [Region]. [Solve] solves a static problem with [Dirichlet] data. A
// [Function] gives the solution's values, norms and integrals. Package adapt
// refines a mesh to fit a solution.
//
// # Lumped elements
//
// [NewLumped] makes a Lagrange space whose mass may be taken as diagonal at degrees
// 2 to 4, and whose triangles follow curves. It serves wherever a [Lagrange] space
// does. For explicit time steps there are [LumpedMass] and the [Operator], a
// stiffness without a matrix.
//
// # Systems
//
// A [VectorSpace] has several components, such as those of a displacement, with
// its own forms and Dirichlet data. [Solve] serves it too. [DivergenceAndCurl] shows
// the P and the S waves of a displacement apart.
//
// # Subspaces
//
// Whatever takes a [Space] also takes a subspace of a Lagrange space, such as the
// corrected space. It works on the Fine space and then applies the Basis Q:
// matrices become Q A Qᵀ, loads Q b, and coefficients x the function Qᵀx. The
// triangles and edges in regions and callbacks are those of the fine mesh.
//
// # Callbacks and precision
//
// Coefficients and kernels are called from several goroutines at once, in no
// particular order. A NaN or an infinity from one is an error that wraps
// [ErrNotFinite] and names the place. Results have the same bits for any
// GOMAXPROCS. Geometry, integrals and norms are computed in float64 in both
// precisions.
package assembly
