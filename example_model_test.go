package scsolve_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/scsolve/scsolve"
	"github.com/scsolve/scsolve/model"
)

// The portfolio with the best mean return whose volatility is at most 8%.
func Example_portfolio() {
	mean := []float64{0.03, 0.06, 0.10}
	covariance := model.MatrixFrom(mat.NewSymDense(3, []float64{
		0.0025, 0.001, -0.0005,
		0.001, 0.0148, 0.007,
		-0.0005, 0.007, 0.0437,
	}))

	p := model.New("portfolio")
	w := p.NonNeg("w", len(mean))
	p.Equal("budget", w.Sum(), 1)
	p.AtMost("variance", model.QuadForm(w, covariance), 0.08*0.08)
	p.Maximize(w.Dot(mean))

	result, err := scsolve.Solve(context.Background(), p, scsolve.Settings{Eps: 1e-6})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v: return %.4f with weights %.2f\n", result.Status, result.Objective, result.Value("w").Data)
	fmt.Printf("the price of variance is %.1f\n", -result.Multiplier(p, "variance")[0])
	// Output:
	// optimal: return 0.0583 with weights [0.43 0.29 0.28]
	// the price of variance is 2.7
}

// Least squares with a 1-norm, which sets the weak coefficients to zero.
func Example_lasso() {
	A := model.ConstMatrix([][]float64{{1, 1, 1, 1}, {1, -1, 1, -1}, {1, 1, -1, -1}, {1, -1, -1, 1}})
	b := model.ConstVector([]float64{1.25, 0.75, 3.25, 2.75})

	p := model.New("lasso")
	x := p.Free("x", 4)
	p.Minimize(model.SumSquares(A.MulVec(x).Minus(b)).Plus(model.Norm1(x).Times(4)))

	result, err := scsolve.Solve(context.Background(), p, scsolve.Settings{Eps: 1e-6})
	if err != nil {
		log.Fatal(err)
	}
	for i, c := range result.Value("x").Data {
		if math.Abs(c) > 1e-4 {
			fmt.Printf("x[%d] = %.3f\n", i, c)
		}
	}
	// Output:
	// x[0] = 1.500
	// x[2] = -0.500
}

// Model predictive control of a cart: plan ten steps, take the first, and plan again.
func Example_control() {
	A, B := model.ConstMatrix([][]float64{{1, 1}, {0, 1}}), model.ConstMatrix([][]float64{{0.5}, {1}})
	p, state := model.New("cart"), []float64{5, 0} // position and speed
	x, u := p.Free("x", 11*2).Reshape(11, 2), p.Free("u", 10)
	p.Bound(u, -1, 1)
	p.EqualEach("start", x.Row(0), model.ConstVector(state))
	for t := range 10 {
		p.EqualEach("", x.Row(t+1), A.MulVec(x.Row(t)).Plus(B.MulVec(u.Slice(t, t+1))))
	}
	p.Minimize(model.SumSquares(x.Flatten()).Plus(model.SumSquares(u)))
	solver, err := scsolve.NewSolver(p, scsolve.Settings{Eps: 1e-6})
	for step := 0; step < 4 && err == nil; step++ {
		var plan *scsolve.Result
		if plan, err = solver.Solve(context.Background()); err == nil {
			state = plan.Value("x").Data[2:4] // a real loop would measure it
			fmt.Printf("%.2f ", state[0])
			err = p.SetLimits("start", state, state)
		}
	}
	if err != nil {
		log.Fatal(err)
	}
	// Output: 4.50 3.04 1.44 0.51
}

// The state of a qubit with the most entropy, given the means of two Pauli measurements.
func Example_maximumEntropy() {
	p := model.New("qubit")
	re, _ := p.Hermitian("rho", 2)
	p.Equal("trace", re.Trace(), 1)
	p.Equal("Pauli X", re.Dot([][]float64{{0, 1}, {1, 0}}), 0.36)
	p.Equal("Pauli Z", re.Dot([][]float64{{1, 0}, {0, -1}}), 0.48)
	p.Maximize(p.EntropyOf("rho"))

	result, err := scsolve.Solve(context.Background(), p, scsolve.Settings{Eps: 1e-8})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v: entropy %.6f, real part %.2f\n", result.Status, result.Objective, result.Value("rho").Data[:4])
	// Output: optimal: entropy 0.500402, real part [0.74 0.18 0.18 0.26]
}

// The system dx/dt = Ax is stable if some PSD matrix P makes A'P + PA + I negative
// semidefinite. The least such P solves Lyapunov's equation, A'P + PA = -I.
func Example_lyapunov() {
	A := model.ConstMatrix([][]float64{
		{0, 1},
		{-2, -3},
	})

	p := model.New("lyapunov")
	P := p.PSD("P", 2)
	p.LMI("decay", A.T().Mul(P).Plus(P.Mul(A)).Plus(model.Identity(2)).Times(-1))
	p.Minimize(P.Trace())

	result, err := scsolve.Solve(context.Background(), p, scsolve.Settings{Eps: 1e-6})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v: P = %.2f\n", result.Status, result.Value("P").Data)
	fmt.Println("verified:", scsolve.Verify(p, result) == nil)
	// Output:
	// optimal: P = [1.25 0.25 0.25 0.25]
	// verified: true
}
