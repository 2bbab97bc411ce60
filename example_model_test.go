package scsolve_test

import (
	"context"
	"fmt"
	"log"

	"github.com/scsolve/scsolve"
	"github.com/scsolve/scsolve/model"
)

// The portfolio with the best mean return whose volatility is at most 8%.
func Example_portfolio() {
	mean := []float64{0.03, 0.06, 0.10}
	factors := model.ConstMatrix([][]float64{ // F, where F'F is the covariance of the returns
		{0.05, 0.02, -0.01},
		{0, 0.12, 0.06},
		{0, 0, 0.20},
	})

	p := model.New("portfolio")
	w := p.NonNeg("w", len(mean))
	p.Equal("budget", w.Sum(), 1)
	p.NormAtMost("risk", factors.MulVec(w), model.Const(0.08))
	p.Maximize(w.Dot(mean))

	result, err := scsolve.Solve(context.Background(), p, scsolve.Settings{Eps: 1e-7})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v: return %.4f with weights %.2f\n", result.Status, result.Objective, result.Value("w").Data)
	// Output: optimal: return 0.0583 with weights [0.43 0.29 0.28]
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
