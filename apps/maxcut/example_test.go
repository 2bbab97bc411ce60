package maxcut_test

import (
	"context"
	"fmt"
	"strings"

	"github.com/scsolve/scsolve/apps/maxcut"
)

// A cut takes at most four of a pentagon's five edges.
func ExampleSolve() {
	pentagon := &maxcut.Graph{Nodes: 5}
	for i := range 5 {
		pentagon.Edges = append(pentagon.Edges, maxcut.Edge{From: i, To: (i + 1) % 5, Weight: 1})
	}
	result, err := maxcut.Solve(context.Background(), pentagon, maxcut.Settings{})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("cut %g, bound %.2f, %v\n", result.Cut, result.Bound, result.Status)
	// Output: cut 4, bound 4.52, optimal
}

func ExampleRead() {
	const clashes = `source,target,weight
algebra,biology,12
biology,chemistry,30
algebra,chemistry,7
`
	graph, err := maxcut.Read(strings.NewReader(clashes), "clashes.csv", maxcut.ReadOptions{})
	if err != nil {
		fmt.Println(err)
		return
	}
	result, err := maxcut.Solve(context.Background(), graph, maxcut.Settings{})
	if err != nil {
		fmt.Println(err)
		return
	}
	for i, afternoon := range result.Sides {
		fmt.Println(graph.Name(i), afternoon)
	}
	// Output:
	// algebra false
	// biology true
	// chemistry false
}
