package gmsh_test

import (
	"fmt"
	"log"

	"github.com/swell/swell/mesh/gmsh"
)

func ExampleReadFile() {
	room, err := gmsh.ReadFile[float64]("../../testdata/room.msh")
	if err != nil {
		log.Fatal(err)
	}
	for _, g := range room.Groups() {
		fmt.Printf("%v: %d elements of dimension %d\n", g, g.Len(), g.Dim)
	}
	// Output:
	// "walls" (tag 1): 64 elements of dimension 1
	// "door" (tag 2): 3 elements of dimension 1
	// "pillar" (tag 3): 8 elements of dimension 1
	// "air" (tag 4): 521 elements of dimension 2
}

func ExampleReader() {
	_, err := gmsh.Reader[float32]{MaxNodes: 100}.ReadFile("../../testdata/room.msh")
	fmt.Println(err)
	// Output:
	// ../../testdata/room.msh: too large: line 40: the file announces 298 nodes, and the limit is 100; use a coarser mesh or raise MaxNodes
}
