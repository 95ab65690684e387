package assembly

import "github.com/swell/swell/mesh"

// A Space is a finite element space: a [Lagrange] space, or a subspace of one
// such as the corrected space of package corrector.
type Space[F mesh.Float] interface {
	// Coarse returns the space that has a node for each coefficient.
	Coarse() *Lagrange[F]
	// Fine returns the space that contains this one.
	Fine() *Lagrange[F]
	// Basis returns Q, whose row i holds basis function i at the nodes of Fine.
	// Nil stands for the identity.
	Basis() *Matrix[F]
}
