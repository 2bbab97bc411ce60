package model_test

import (
	"fmt"

	"github.com/scsolve/scsolve/model"
)

// The relaxation of a maximum cut in a triangle.
func Example() {
	laplacian := [][]float64{{2, -1, -1}, {-1, 2, -1}, {-1, -1, 2}}
	ones := []float64{1, 1, 1}

	p := model.New("triangle")
	X := p.PSD("X", 3)
	p.BetweenEach("diagonal", X.Diag(), ones, ones)
	p.Maximize(X.Dot(laplacian).Times(0.25))

	fmt.Println(p.Validate())
	for _, row := range p.Rows {
		fmt.Printf("%s: %+v = %v\n", row.Name, row.Terms, row.Min)
	}
	// Output:
	// <nil>
	// diagonal[0]: [{Variable:0 Index:0 Coef:1}] = 1
	// diagonal[1]: [{Variable:0 Index:4 Coef:1}] = 1
	// diagonal[2]: [{Variable:0 Index:8 Coef:1}] = 1
}

// A mistake travels with its expression, and is reported at the constraint that uses it.
func ExampleProblem_Validate() {
	p := model.New("blend")
	w := p.NonNeg("w", 3)
	p.AtMost("budget", w.At(0).Plus(w.At(3)), 10)
	fmt.Println(p.Validate())
	// Output: row 1 ("budget"): At: index 3 is out of range for "w", of size 3
}

// By a Schur complement, this LMI says that t is at least the squared norm of x.
func ExampleBlocks() {
	p := model.New("schur")
	x, t := p.Free("x", 3).Column(), p.Scalar("t")
	p.LMI("epigraph", model.Blocks([][]model.Matrix{
		{model.Identity(3), x},
		{x.T(), model.VectorOf(t).Column()},
	}))
	fmt.Println(p.Validate(), p.ConeConstraints[0].Size)
	// Output: <nil> 4
}
