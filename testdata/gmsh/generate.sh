#!/bin/sh
# Writes plate.geo in each encoding. Run it in this folder, with Gmsh 4.8.
set -e
write() {
	name=$1 && shift
	gmsh plate.geo -2 -v 1 -o "$name.msh" "$@"
}
for version in 22 40 41; do
	write plate_$version -format msh$version
	write plate_${version}_parametric_order3 -format msh$version -save_parametric -order 3
	write plate_${version}_partitioned -format msh$version -part 3 -part_ghosts
	write plate_${version}_partition_groups -format msh$version -part 3 \
		-string 'Mesh.PartitionOldStyleMsh2 = 0; Mesh.PartitionCreatePhysicals = 1;'
done
for version in 22 41; do
	write plate_${version}_binary -format msh$version -bin
	write plate_${version}_binary_parametric_order2 -format msh$version -bin -save_parametric -order 2
	write plate_${version}_binary_partitioned -format msh$version -bin -part 3 -part_ghosts
done
write plate_41_saveall -format msh41 -save_all
write nogroups_22_saveall -format msh22 -save_all
write quadrangles -string 'Mesh.RecombineAll = 1;'
write piece -part 2 -part_ghosts -part_split && rm piece_2.msh
gmsh -2 ring.geo -order 2 -format msh22 -o ring_22_order2.msh
gmsh -2 ring.geo -order 5 -bin -format msh41 -o ring_41_binary_order5.msh
