// Package nvb refines triangle meshes by newest-vertex bisection.
//
// A triangle (z0, z1, z2) is cut from z1 to the midpoint m of z2–z0, into
// (z1, m, z0) and (z2, m, z1). Neighbours are cut as well until no node hangs.
// The result is the smallest conforming mesh with the cuts asked for, and its
// angles stay bounded away from zero however often it is refined again.
//
// [Refine] cuts marked triangles and [ToSize] all wide ones. [Grade] and
// [Threshold] refine toward the corners that [FindCorners] reports. [Split] cuts
// every triangle into four similar ones, which is the better way to
// make an unstructured coarse mesh finer.
//
// Each returns a biscale mesh, in which old vertices keep their indices and
// groups are inherited.
//
// [Divide] and [Rings] serve the lumped elements of package assembly. They cut by
// any whole number and toward single vertices, follow curved sides, and return a
// plain mesh.
package nvb
