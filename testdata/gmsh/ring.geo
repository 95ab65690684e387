// A ring between the radii 1 and 2, around a disk of another material.
SetFactory("OpenCASCADE");
Disk(1) = {0, 0, 0, 2}; Disk(2) = {0, 0, 0, 1};
BooleanFragments{ Surface{1, 2}; Delete; }{}
Mesh.MeshSizeMin = 1.1; Mesh.MeshSizeMax = 1.1;
Physical Surface("disk") = {2};
Physical Surface("ring") = {3};
