package svm_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/scsolve/scsolve/apps/svm"
)

func Example() {
	const file = `length,width,kind
1,1,small
2,1,small
5,5,large
7,6,large
`
	data, err := svm.Read(strings.NewReader(file), "sizes.csv", svm.ReadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	r, err := svm.Train(context.Background(), data, svm.Settings{Bias: true, Positive: "large"})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v: margin %.2f, weights %.2f\n", r.Status, r.Margin, r.Classifier.Weights)
	fmt.Println(r.Classifier.Predict(svm.Point{Value: []float64{6, 3}}))
	// Output:
	// optimal: margin 2.50, weights [0.60 0.80]
	// large
}

// No line separates the corners of a square by their parity. The multipliers prove
// it: under them, both classes have the same average.
func ExampleTrain_notSeparable() {
	data := &svm.Data{
		Points: []svm.Point{{Value: []float64{0, 0}}, {Value: []float64{1, 1}}, {Value: []float64{0, 1}}, {Value: []float64{1, 0}}},
		Labels: []string{"even", "even", "odd", "odd"},
	}
	r, err := svm.Train(context.Background(), data, svm.Settings{Bias: true})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(r.Status, r.Separable, r.Multipliers)
	// Output: infeasible false [0.25 0.25 0.25 0.25]
}
