"""Reads a series of readers_test.go with meshio and VTK: check.py PVD DTYPE NAME."""
import pathlib
import sys
import xml.etree.ElementTree as ET

try:
    import meshio
    import numpy as np
    from vtkmodules.util.numpy_support import vtk_to_numpy
    from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader
except ImportError as missing:
    print(missing)
    sys.exit(77)


def by_meshio(path):
    m = meshio.read(path)
    return m.points, m.cells_dict["triangle"], m.point_data[name], m.point_data["position"], m.cell_data["first"][0]


def by_vtk(path):
    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    grid = reader.GetOutput()
    assert grid.IsHomogeneous() and grid.GetCellType(0) == 5
    data = grid.GetPointData()
    assert data.GetScalars().GetName() == name
    points, corners, u, position, first = map(vtk_to_numpy, (
        grid.GetPoints().GetData(), grid.GetCells().GetConnectivityArray(),
        data.GetScalars(), data.GetVectors(), grid.GetCellData().GetArray("first")))
    return points.copy(), corners.reshape(-1, 3).copy(), u.copy(), position.copy(), first.copy()


pvd, dtype, name = pathlib.Path(sys.argv[1]), np.dtype(sys.argv[2]), sys.argv[3]
frames = ET.parse(pvd).findall("Collection/DataSet")
assert [float(f.get("timestep")) for f in frames] == [i / 3 for i in range(12)]
for i, frame in enumerate(frames):
    for read in by_meshio, by_vtk:
        points, triangles, u, position, first = read(pvd.parent / frame.get("file"))
        assert points.dtype == u.dtype == dtype
        assert np.array_equal(u, i * points[:, 0]) and np.array_equal(position, points)
        assert np.array_equal(first, triangles[:, 0])
        a, b, c = (points[triangles[:, k]].astype(float) for k in range(3))
        assert abs(np.cross(b - a, c - a)[:, 2].sum() / 2 - 2) < 1e-12
