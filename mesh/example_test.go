package mesh_test

import (
	"fmt"
	"log"

	"github.com/swell/swell/mesh"
)

func ExampleNew() {
	m, err := mesh.New(
		[]mesh.Point[float64]{{X: 0, Y: 0}, {X: 2, Y: 0}, {X: 2, Y: 1}, {X: 0, Y: 1}},
		[][3]int32{{0, 1, 2}, {0, 2, 3}},
		mesh.Group{Name: "floor", Dim: 1, Edges: [][2]int32{{0, 1}}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(len(m.Edges()), "edges,", len(m.BoundaryEdges()), "on the boundary; area", m.Area(0)+m.Area(1))
	// Output: 5 edges, 4 on the boundary; area 2
}

func ExampleMesh_Select() {
	m := mesh.LShape[float64]()
	edges, err := m.Select(1, "corner")
	if err != nil {
		log.Fatal(err)
	}
	for _, e := range edges {
		ends := m.Edges()[e]
		fmt.Println(m.Vertices()[ends[0]], "to", m.Vertices()[ends[1]])
	}
	_, err = m.Select(1, "door")
	fmt.Println(err)
	// Output:
	// (0, 0) to (0.5, 0)
	// (0, -0.5) to (0, 0)
	// unknown group "door"; the groups of edges are "corner" (tag 1), "outer" (tag 2)
}

func ExampleMesh_Locate() {
	m := mesh.LShape[float64]()
	t, barycentric, err := m.Locate(mesh.Point[float64]{X: 0.375, Y: 0.125})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(m.Points(t), barycentric)
	// Output: [(0, 0) (0.5, 0) (0.5, 0.5)] [0.25 0.5 0.25]
}
