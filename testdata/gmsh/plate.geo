// Two unit squares side by side. The left has a hole of area 1/8 and the right,
// which runs clockwise, an embedded line and point.
Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {2, 0, 0};
Point(4) = {2, 1, 0}; Point(5) = {1, 1, 0}; Point(6) = {0, 1, 0};
Point(7) = {0.25, 0.25, 0}; Point(8) = {0.75, 0.25, 0}; Point(9) = {0.25, 0.75, 0};
Point(10) = {1.25, 0.25, 0}; Point(11) = {1.75, 0.25, 0}; Point(12) = {1.5, 0.75, 0};
Point(13) = {5, 5, 0}; // in no triangle
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 5};
Line(5) = {5, 6}; Line(6) = {6, 1}; Line(7) = {2, 5};
Line(8) = {7, 8}; Line(9) = {8, 9}; Line(10) = {9, 7}; Line(11) = {10, 11};
Curve Loop(1) = {1, 7, 5, 6}; Curve Loop(2) = {8:10}; Curve Loop(3) = {7, -4, -3, -2};
Plane Surface(1) = {1, 2}; Plane Surface(2) = {3};
Curve{11} In Surface{2}; Point{12} In Surface{2};
Transfinite Curve{1:7} = 3; Transfinite Curve{8:11} = 2;
Periodic Curve{3} = {-6} Translate {2, 0, 0};

Physical Point("probe", 1) = {12};
Physical Curve("outer wall", 1) = {1:6};
Physical Curve("Tür", 2) = {-3};
Physical Curve(3) = {8:10};
Physical Curve("rib", 4) = {11};
Physical Surface("left", 1) = {1};
Physical Surface("both", 2) = {1, -2};
