// 300 m of sea over 400 m of sediment over rock. Lengths are in metres.
// Mesh it with: gmsh -2 shot.geo

h = 130; // the width of the triangles
depths[] = {0, 300, 700, 1000};

For k In {0:3}
  Point(10 + k) = {-300, -depths[k], 0, h};
  Point(20 + k) = {2700, -depths[k], 0, h};
  Line(10 + k) = {10 + k, 20 + k};
EndFor
For k In {1:3}
  Line(20 + k) = {9 + k, 10 + k};
  Line(30 + k) = {19 + k, 20 + k};
  Curve Loop(k) = {20 + k, 10 + k, -(30 + k), -(9 + k)};
  Plane Surface(k) = {k};
EndFor

Physical Curve("surface") = {10};
Physical Curve("outside") = {13, 21:23, 31:33};
Physical Surface("sea") = {1};
Physical Surface("sediment") = {2};
Physical Surface("rock") = {3};
