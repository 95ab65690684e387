// A round lens, 12 mm across, in water. Lengths are in metres.
// Mesh it with: gmsh -2 -order 2 lens.geo

h = 0.0025; // the width of the triangles
r = 0.006;

Point(1) = {-0.010, -0.010, 0, h};
Point(2) = {0.022, -0.010, 0, h};
Point(3) = {0.022, 0.010, 0, h};
Point(4) = {-0.010, 0.010, 0, h};
Point(5) = {r, 0, 0, 0.4 * h};
Point(6) = {0, r, 0, 0.4 * h};
Point(7) = {-r, 0, 0, 0.4 * h};
Point(8) = {0, -r, 0, 0.4 * h};
Point(9) = {0, 0, 0, h};
For k In {1:4}
  Line(k) = {k, k % 4 + 1};
  Circle(4 + k) = {4 + k, 9, 5 + k % 4};
EndFor
Curve Loop(1) = {1:4};
Curve Loop(2) = {5:8};
Plane Surface(1) = {1, 2};
Plane Surface(2) = {2};

Physical Curve("outside") = {1:4};
Physical Surface("water") = {1};
Physical Surface("rubber") = {2};
