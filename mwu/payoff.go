package mwu

import (
	"fmt"

	"github.com/scsolve/scsolve/internal/linalg/dense"
)

// Payoff is the linear map A of a game in which the minimiser, playing x, pays
// the maximiser, playing y, the amount ⟨x, Ay⟩ = ⟨A*x, y⟩. Each bracket is that
// player's Cost: on a second-order cone, twice the dot product.
type Payoff interface {
	// Dims returns the lengths of x and y.
	Dims() (x, y int)
	// Apply sets dst to Ay, the minimiser's loss.
	Apply(dst, y []float64)
	// Adjoint sets dst to A*x, the maximiser's gain.
	Adjoint(dst, x []float64)
}

// MatrixPayoff returns the payoff xᵀAy for a matrix given row by row, which it
// keeps. It suits players on orthants and balls, whose Cost is the dot product.
func MatrixPayoff(rows, cols int, entries []float64) (Payoff, error) {
	if rows < 1 || cols < 1 || len(entries)%rows != 0 || len(entries)/rows != cols {
		return nil, fmt.Errorf("mwu: %d entries do not make a %d×%d payoff", len(entries), rows, cols)
	}
	return matrixPayoff{dense.View(rows, cols, entries)}, nil
}

type matrixPayoff struct{ a dense.Matrix }

func (p matrixPayoff) Dims() (x, y int)         { return p.a.Rows, p.a.Cols }
func (p matrixPayoff) Apply(dst, y []float64)   { dense.MulVec(dst, p.a, dense.N, y) }
func (p matrixPayoff) Adjoint(dst, x []float64) { dense.MulVec(dst, p.a, dense.T, x) }
