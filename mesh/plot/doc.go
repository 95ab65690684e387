// Package plot draws meshes, fields on them, line charts and animations.
//
// [Mesh] and [Field] write PNG pictures with equal scales on both axes, and an
// [Animation] collects fields for a GIF; a [View] sets up all three. A field is one
// value per vertex, linear on each triangle, and may lie over a medium. Edges are
// straight: to draw wide or curved elements, take the mesh and the values from
// assembly.Lagrange.Lattice. [Lines] writes a [Chart], such as receiver traces or a
// convergence plot, as PNG or SVG. [Gather] shows many traces as an image, and
// [Polar] a pattern of radiation.
//
// The font covers Latin, Greek and Cyrillic letters and common symbols. In PNG and
// GIF, a character that it lacks is spelled as its code point, such as [U+58C1]. SVG
// keeps all text for its viewer's fonts.
//
// A file is replaced only once it is complete. Data that cannot be drawn, such
// as NaN, gives an error that wraps [ErrInvalid] and names the item.
package plot
