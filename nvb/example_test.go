package nvb_test

import (
	"context"
	"fmt"
	"log"

	"github.com/swell/swell/mesh"
	"github.com/swell/swell/nvb"
)

func ExampleRefine() {
	r, err := nvb.Refine(context.Background(), mesh.LShape[float64](), []int32{0}, nvb.Limits{})
	if err != nil {
		log.Fatal(err)
	}
	// The neighbour is cut too, so that no node hangs.
	fmt.Println(len(r.Mesh.Coarse().Triangles()), "triangles become", len(r.Mesh.Fine().Triangles()))
	// Output: 6 triangles become 8
}

func ExampleGrade() {
	ctx := context.Background()
	uniform, err := nvb.ToSize(ctx, mesh.LShape[float64](), 1.0/16, nvb.Limits{})
	if err != nil {
		log.Fatal(err)
	}
	coarse := uniform.Fine()
	corners, err := nvb.FindCorners(coarse, coarse.BoundaryEdges(), 1)
	if err != nil {
		log.Fatal(err)
	}
	graded, err := nvb.Grade(ctx, coarse, corners, nvb.Grading{Radius: 0.25})
	if err != nil {
		log.Fatal(err)
	}
	for _, c := range corners {
		fmt.Printf("corner at %v with exponent %.3f\n", coarse.Vertices()[c.Vertex], c.Exponent)
	}
	fmt.Println(len(coarse.Vertices()), "vertices become", len(graded.Mesh.Fine().Vertices()))
	// Output:
	// corner at (0, 0) with exponent 0.667
	// 833 vertices become 1258
}
