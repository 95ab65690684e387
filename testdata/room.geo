// An L-shaped room, 6 m by 5 m, with an open door and a square pillar.
// Mesh it with: gmsh -2 room.geo

h = 0.35; // the width of the triangles, in metres

// The outline, counter-clockwise. The door is between points 2 and 3.
Point(1) = {0, 0, 0, h};
Point(2) = {4.2, 0, 0, h};
Point(3) = {5.2, 0, 0, h};
Point(4) = {6, 0, 0, h};
Point(5) = {6, 2.5, 0, h};
Point(6) = {3.5, 2.5, 0, h};
Point(7) = {3.5, 5, 0, h};
Point(8) = {0, 5, 0, h};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 5};
Line(5) = {5, 6};
Line(6) = {6, 7};
Line(7) = {7, 8};
Line(8) = {8, 1};
Curve Loop(1) = {1:8};

// The pillar, 0.7 m square, is a hole.
Point(9) = {1.4, 1.5, 0, h};
Point(10) = {2.1, 1.5, 0, h};
Point(11) = {2.1, 2.2, 0, h};
Point(12) = {1.4, 2.2, 0, h};
Line(9) = {9, 10};
Line(10) = {10, 11};
Line(11) = {11, 12};
Line(12) = {12, 9};
Curve Loop(2) = {9:12};

Plane Surface(1) = {1, 2};

// Gmsh saves only what is in a physical group.
Physical Curve("walls") = {1, 3:8};
Physical Curve("door") = {2};
Physical Curve("pillar") = {9:12};
Physical Surface("air") = {1};
