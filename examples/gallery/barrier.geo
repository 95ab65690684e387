// The air over flat ground, with a thin barrier 3 m high at x = 0. Lengths are in metres.
// Mesh it with: gmsh -2 barrier.geo

h = 1.2; // the width of the triangles

// The barrier's faces lie on each other, and must not be merged.
Geometry.AutoCoherence = 0;

Point(1) = {-9, 0, 0, h};
Point(2) = {0, 0, 0, h};
Point(3) = {0, 3, 0, h};
Point(4) = {0, 0, 0, h};
Point(5) = {18, 0, 0, h};
Point(6) = {18, 10, 0, h};
Point(7) = {0, 10, 0, h};
Point(8) = {-9, 10, 0, h};
For k In {1:8}
  Line(k) = {k, k % 8 + 1};
EndFor

// The air on either side is a surface of its own, and the two meet above the barrier.
Line(9) = {3, 7};
Curve Loop(1) = {1, 2, 9, 7, 8};
Curve Loop(2) = {3, 4, 5, 6, -9};
Plane Surface(1) = {1};
Plane Surface(2) = {2};

Physical Curve("ground") = {1, 4};
Physical Curve("barrier") = {2, 3};
Physical Curve("sky") = {5:8};
Physical Surface("air") = {1, 2};
