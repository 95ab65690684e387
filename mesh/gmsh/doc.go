// Package gmsh reads plane triangle meshes from Gmsh's MSH files.
//
// It reads versions 2.0 to 2.2, 4.0 and 4.1, as text or in binary of either byte order.
// Text may be UTF-8 or UTF-16, with any line ending. Sections that do not
// describe the mesh, such as data, are skipped. Periodic sides are not joined, and
// [mesh.Mesh.Warnings] says so.
//
// # The mesh
//
// The triangles must lie in a plane where z, y or x is constant, and the mesh's
// coordinates are then the file's (x, y), (x, z) or (y, z). The triangles keep the
// file's order, and one that is listed twice counts once. The vertices are the
// triangles' corners, in the file's order. The nodes on the edges of higher-order
// triangles become [mesh.Mesh.Curves], and those inside are not needed.
//
// Nodes at one position stay distinct, so surfaces that touch without
// sharing a curve are parted by a slit; surfaces that overlap are an error. The
// partitions in a file form one mesh.
//
// # Groups
//
// Each physical point, curve and surface that has elements becomes a [mesh.Group]
// with its name and tag, ordered by dimension and tag. The sign of a tag, which
// gives an orientation, is dropped. A physical point or curve must be part of
// the triangles: one that Gmsh meshed on its own is an error.
//
// Gmsh cuts a name after 128 bytes, and a character that this splits is dropped.
// The groups that Gmsh invents for partitions give way to the original ones.
//
// With Mesh.SaveAll, Gmsh leaves the groups of a version 2.2 file empty, and
// [mesh.Mesh.Select] says so when one is asked for. Version 4.1 keeps them.
//
// # Errors
//
// Errors give the line, or in a binary file the byte offset, and call nodes and
// elements by their tags. Unless reading itself failed, they wrap [ErrFormat],
// [ErrUnsupported], [mesh.ErrInvalid] or [mesh.ErrTooLarge].
package gmsh
