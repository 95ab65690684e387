// Package mesh provides conforming triangle meshes of plane domains.
//
// A [Mesh] is flat arrays with 32-bit indices: vertices, triangles, edges, their
// adjacency, and named groups. [New] builds one from raw arrays and checks it;
// [Rectangle], [LShape] and [Slit] are ready made; package gmsh reads files. A
// [Biscale] pairs a coarse mesh with a refinement of it, as package nvb makes them.
//
// Triangles are counter-clockwise. Edge k of a triangle is opposite its vertex
// k, and edge 1, from vertex 2 to vertex 0, is its refinement edge.
//
// Meshes are immutable and safe to share. Methods that return a slice return
// the mesh's own storage, which must not be modified.
//
// Lengths, areas and barycentric coordinates are float64 in both precisions.
package mesh
