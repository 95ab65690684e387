package medium

import (
	"reflect"

	"github.com/swell/swell/mesh"
)

// Constant returns the field that is value everywhere. A medium recognizes it, and then samples
// it only once in a triangle.
//
//go:noinline
func Constant[F mesh.Float](value F) func(mesh.Point[F]) F {
	return func(mesh.Point[F]) F { return value }
}

// isConstant reports whether a field has the code of those from [Constant], which is the same for
// all since that is never inlined. A miss would only cost time.
func isConstant[F mesh.Float](field func(mesh.Point[F]) F) bool {
	return reflect.ValueOf(field).Pointer() == reflect.ValueOf(Constant(F(0))).Pointer()
}

// noteVariation marks the triangles whose field may vary. Field 0 is that of the unassigned ones.
func (md *Medium[F]) noteVariation(fields []func(mesh.Point[F]) F, owner []int32) {
	for k, field := range fields {
		if isConstant(field) {
			continue
		}
		if md.varies == nil {
			md.varies = make([]bool, len(owner))
		}
		for t, key := range owner {
			md.varies[t] = md.varies[t] || int(key)+1 == k
		}
	}
}

// Uniform reports whether the material is known to be constant in triangle t.
func (md *Medium[F]) Uniform(t int32) bool { return md.varies == nil || !md.varies[t] }
