package scsolve_test

import (
	"context"
	"fmt"
	"log"

	"github.com/scsolve/scsolve"
	"github.com/scsolve/scsolve/model"
)

// The point of the unit disc that lies farthest along (3, 4).
func ExampleSolve() {
	p := model.New("disc")
	x := p.Free("x", 2)
	p.NormAtMost("radius", x, model.Const(1))
	p.Maximize(x.Dot([]float64{3, 4}))

	r, err := scsolve.Solve(context.Background(), p, scsolve.Settings{Eps: 1e-6})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v: %.3f at %.2f\n", r.Status, r.Objective, r.Value("x").Data)
	// Output: optimal: 5.000 at [0.60 0.80]
}

// A result can come from anywhere. Here, subtracting one row from the other proves
// that no point meets both.
func ExampleVerify() {
	p := model.New("apart")
	x := p.Scalar("x")
	p.AtLeast("high", x, 2)
	p.AtMost("low", x, 1)

	fmt.Println(scsolve.Verify(p, &scsolve.Result{Status: scsolve.Infeasible, Multipliers: []float64{1, -1}}))
	fmt.Println(scsolve.Verify(p, &scsolve.Result{Status: scsolve.Infeasible, Multipliers: []float64{1, 0}}))
	// Output:
	// <nil>
	// the weighted sum of the constraints can grow without limit along "x"
}
