// A section of a plate, 80 mm long and 25 mm thick, with a crack 10 mm deep in its underside.
// Lengths are in metres. Mesh it with: gmsh -2 plate.geo

h = 0.004; // the width of the triangles

// The crack's faces lie on each other, and must not be merged.
Geometry.AutoCoherence = 0;

Point(1) = {-0.04, 0, 0, h};
Point(2) = {0, 0, 0, h};
Point(3) = {0, 0.010, 0, h};
Point(4) = {0, 0, 0, h};
Point(5) = {0.04, 0, 0, h};
Point(6) = {0.04, 0.025, 0, h};
Point(7) = {0, 0.025, 0, h};
Point(8) = {-0.04, 0.025, 0, h};
For k In {1:8}
  Line(k) = {k, k % 8 + 1};
EndFor

// The steel on either side is a surface of its own, and the two meet above the crack.
Line(9) = {3, 7};
Curve Loop(1) = {1, 2, 9, 7, 8};
Curve Loop(2) = {3, 4, 5, 6, -9};
Plane Surface(1) = {1};
Plane Surface(2) = {2};

Physical Curve("probe") = {8};
Physical Curve("outside") = {1, 4:7};
Physical Curve("crack") = {2, 3};
Physical Surface("steel") = {1, 2};
