// Package vtk writes meshes and fields in the XML formats that ParaView, VisIt
// and meshio read.
//
// [WriteFile] writes one binary VTU file in the precision of the mesh. A
// [Series] writes one for each time, and a PVD file that lists them and is
// valid whenever the program stops.
package vtk
