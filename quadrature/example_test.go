package quadrature_test

import (
	"fmt"
	"log"

	"github.com/swell/swell/quadrature"
)

// Integrate xy over the triangle with vertices (0, 0), (2, 0) and (0, 3).
func ExampleTriangle() {
	rule, err := quadrature.Triangle[float64](2)
	if err != nil {
		log.Fatal(err)
	}
	const area = 3
	var mean float64
	for i, l := range rule.Points {
		x, y := 2*l[1], 3*l[2]
		mean += rule.Weights[i] * x * y
	}
	fmt.Printf("%.4f\n", area*mean)
	// Output: 1.5000
}

func ExampleInterval() {
	rule, err := quadrature.Interval[float64](3)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.4f %.4f\n", rule.Points, rule.Weights)
	// Output: [0.2113 0.7887] [0.5000 0.5000]
}

// Integrate t² from 0 to 3.
func ExampleSimpson() {
	fmt.Println(quadrature.Simpson([]float64{0, 1, 4, 9}, 1))
	// Output: 9
}
