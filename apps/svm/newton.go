package svm

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/scsolve/scsolve/internal/linalg/dense"
	"github.com/scsolve/scsolve/internal/linalg/iterate"
)

const (
	faint     = 1e-4  // a row whose curvature is this share of 1/η is left out of the system
	accuracy  = 1e-2  // a solve ends at this share of the gradient's square
	ridge     = 1e-18 // the share added to the diagonal, lest rounding error steer where A is singular
	exhausted = 1e-24 // a residual whose square has shrunk this far is rounding error
	maxRefine = 20    // the most iterations after a factorisation
)

// newton solves the oracle's systems (I/η + B'B)d = −gradient. A row of B is a row
// of A, less its learner's average row, times the root of its weight.
//
// It runs conjugate gradients on the smaller side of B, and factors that side
// once the iterations cost more than a factorisation would.
type newton struct {
	a       *payoff
	lengths []float64 // of A's rows, squared
	factor  factor

	dst, gradient []float64 // of the step being found
	separable     bool

	// The rows that have curvature, the roots of their weights, and the learners' shares of them.
	rows   []Point
	roots  []float64
	groups []span
	eta    float64

	cg                 iterate.CG
	policy             iterate.Newton
	colScale, rowScale []float64 // the diagonals of B'B and BB', but for the averages
	byCol, byRow       []float64
	rhs, dual          []float64
}

func newNewton(a *payoff) newton {
	n := newton{a: a, lengths: make([]float64, len(a.rows)), colScale: make([]float64, a.cols), byCol: make([]float64, a.cols)}
	for i, r := range a.rows {
		n.lengths[i] = dense.Dot(r.Value, r.Value)
	}
	return n
}

// direction sets dst to the Newton step. If ctx ends first, dst is of no use.
// Solving by rows multiplies errors by η, so it is kept for classes known to be
// separable, where η is bounded by the margin.
func (n *newton) direction(ctx context.Context, dst, gradient, weights []float64, eta float64, separable bool) {
	n.gather(weights, eta)
	n.dst, n.gradient, n.separable = dst, gradient, separable
	n.policy.Step(ctx, n)
}

// Budget implements iterate.System.
func (n *newton) Budget() int { return factorCost(n.rows, n.a.cols) }

// Iterate implements iterate.System.
func (n *newton) Iterate(ctx context.Context, limit int) bool {
	if n.separable && len(n.rows) < n.a.cols {
		if reached := n.solveByRows(ctx, limit); dense.Dot(n.dst, n.gradient) < 0 {
			return reached
		}
	}
	return n.solveByColumns(ctx, limit, n.divideByDiagonal)
}

// Factor implements iterate.System.
func (n *newton) Factor(ctx context.Context) bool {
	factored := n.factor.update(ctx, n.a, n.rows, n.roots, n.eta)
	if factored {
		n.solveByColumns(ctx, maxRefine, n.factor.solve)
	}
	return factored
}

// gather picks the rows whose weight gives them curvature.
func (n *newton) gather(weights []float64, eta float64) {
	n.rows, n.roots, n.rowScale, n.groups, n.eta = n.rows[:0], n.roots[:0], n.rowScale[:0], n.groups[:0], eta
	clear(n.colScale)
	for _, s := range n.a.groups {
		lo, share := len(n.rows), 1/float64(s.hi-s.lo)
		for i := s.lo; i < s.hi; i++ {
			p, r := weights[i], n.a.rows[i]
			if p <= faint*share && p*eta*n.lengths[i] <= faint {
				continue
			}
			n.rows, n.roots, n.rowScale = append(n.rows, r), append(n.roots, math.Sqrt(p)), append(n.rowScale, p*n.lengths[i])
			for k, v := range r.Value {
				n.colScale[r.feature(k, 0)] += p * v * v
			}
		}
		n.groups = append(n.groups, span{lo, len(n.rows)})
	}
	n.byRow = resize(n.byRow, len(n.rows))
}

// centre removes from y its components along the roots. That is what subtracting
// the average rows does, on either side of B.
func (n *newton) centre(y []float64) {
	for _, s := range n.groups {
		roots, part := n.roots[s.lo:s.hi], y[s.lo:s.hi]
		dense.Axpy(part, -dense.Dot(roots, part)/dense.Dot(roots, roots), roots)
	}
}

// forward sets dst to Bx.
func (n *newton) forward(dst, x []float64) {
	n.a.apply(dst, n.rows, x)
	dense.MulElem(dst, dst, n.roots)
	n.centre(dst)
}

// back sets dst to B'y, for a centred y.
func (n *newton) back(dst, y []float64) {
	dense.MulElem(n.byRow, y, n.roots)
	n.a.combine(dst, n.rows, n.byRow)
}

// divideByDiagonal preconditions a tall system. A wide one is better left alone:
// its iterates then stay in the span of the rows.
func (n *newton) divideByDiagonal(dst, x []float64) {
	if len(n.rows) < len(x) {
		copy(dst, x)
		return
	}
	for j, v := range x {
		dst[j] = v / (1/n.eta + n.colScale[j])
	}
}

// solveByColumns iterates on the system as it stands, so dst is a direction of
// descent wherever it stops.
func (n *newton) solveByColumns(ctx context.Context, limit int, precondition iterate.Map) bool {
	dst, gradient := n.dst, n.gradient
	n.rhs = resize(n.rhs, len(dst))
	dense.Scale(n.rhs, -1, gradient)
	multiply := func(dst, x []float64) {
		n.forward(n.byRow, x)
		n.back(dst, n.byRow)
		for j, v := range x {
			dst[j] += (1/n.eta + ridge*n.colScale[j]) * v
		}
	}
	target := accuracy * dense.Dot(gradient, gradient)
	_, reached := n.cg.Solve(ctx, dst, n.rhs, multiply, precondition, func(residual []float64, shrunk float64) bool {
		return shrunk < accuracy*accuracy && dense.Dot(residual, residual) < target
	}, limit)
	return reached
}

// solveByRows finds d = η(B'y − gradient) from (I/η + BB')y = B·gradient. Here the
// diagonal evens out the weights, however far apart they are.
func (n *newton) solveByRows(ctx context.Context, limit int) bool {
	dst, gradient := n.dst, n.gradient
	n.rhs, n.dual = resize(n.rhs, len(n.rows)), resize(n.dual, len(n.rows))
	n.forward(n.rhs, gradient)
	multiply := func(dst, y []float64) {
		n.back(n.byCol, y)
		n.forward(dst, n.byCol)
		dense.Axpy(dst, 1/n.eta, y)
	}
	precondition := func(dst, y []float64) {
		for i, v := range y {
			dst[i] = v / (1/n.eta + n.rowScale[i])
		}
		n.centre(dst)
	}
	// A residual r leaves η·B'r in the system for d, and changes the losses by η·r over the roots.
	target := accuracy * dense.Dot(gradient, gradient) / n.eta / n.eta
	_, reached := n.cg.Solve(ctx, n.dual, n.rhs, multiply, precondition, func(residual []float64, shrunk float64) bool {
		left := 0.0
		for i, r := range residual {
			left += r * r * (1/n.eta + n.rowScale[i])
		}
		return left < target || shrunk < exhausted
	}, limit)
	n.back(dst, n.dual)
	floats.Sub(dst, gradient)
	dense.Scale(dst, n.eta, dst)
	return reached
}
