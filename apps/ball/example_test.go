package ball_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/scsolve/scsolve/apps/ball"
)

// Where should a mast stand, so that the farthest village is as near as can be?
func Example() {
	const file = `village,east,north
Ash,1,1
Birch,9,1
Cedar,5,9
Elm,4,3
`
	points, err := ball.Read(strings.NewReader(file), "villages.csv", ball.ReadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	r, err := ball.Solve(context.Background(), points, ball.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v: center %.1f, radius %.1f\n", r.Status, r.Center, r.Radius)
	// Output: optimal: center [5.0 4.0], radius 5.0
}

func ExampleSolve_balls() {
	discs := &ball.Points{Dim: 2, Coords: []float64{0, 1, 10, 1}, Radii: []float64{1, 3}}
	r, err := ball.Solve(context.Background(), discs, ball.Settings{Eps: 1e-6})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("center %.1f, radius %.3f\n", r.Center, r.Radius)
	// Output: center [6.0 1.0], radius 7.000
}
